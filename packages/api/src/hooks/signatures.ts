import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import type { Hook } from '@exed/config'
import { ExedError } from '@exed/core'
import { FormReader } from './form.js'

/** As the libraries of Standard Webhooks have it. */
const TOLERANCE_SECONDS = 300

const hashOf = (text: string) => createHash('sha256').update(text).digest()
/** By their hashes, so that not even the length shows in the time that it takes. */
const isSame = (given: string, wanted: string) => timingSafeEqual(hashOf(given), hashOf(wanted))
const refusal = (why: string) => new ExedError('unauthorized', why)
const digestsFor = (secret: string) => ({
  content: createHash('sha256'),
  signature: createHmac('sha256', secret),
})

export const saysForm = (headers: IncomingHttpHeaders) =>
  /^application\/x-www-form-urlencoded/i.test(headers['content-type'] ?? '')

export interface Proof {
  /** What the delivery is known by, which no one else can alter. */
  delivery: string
  /** Only the value in its form is signed, and so nothing else may be read. */
  isOfValue?: boolean
}

/** Checks a body as it arrives, so that one from a stranger need never be held whole. */
export class Verifier {
  private readonly hex?: string
  private readonly body: ReturnType<typeof digestsFor>
  /** Gitea and Forgejo sign the JSON inside a form, where GitHub signs the form. */
  private readonly value?: ReturnType<typeof digestsFor> & { reader: FormReader }
  private readonly standard: ReturnType<typeof createHmac>[]

  /** Throws if nothing could prove the sender. */
  constructor(
    private readonly hook: Hook,
    private readonly headers: IncomingHttpHeaders,
  ) {
    const isStandard = this.header('webhook-signature') !== undefined
    this.hex =
      this.header('x-hub-signature-256')?.replace(/^sha256=/, '') ??
      this.header('x-gitea-signature') ??
      this.header('x-forgejo-signature')
    if (!isStandard && (this.hex ?? this.header('x-gitlab-token')) === undefined)
      throw refusal('it has no signature; give the sender the secret of this hook')
    this.body = digestsFor(hook.secret)
    if (this.hex && saysForm(headers)) this.value = { ...digestsFor(hook.secret), reader: new FormReader() }
    const start = `${this.header('webhook-id') ?? ''}.${this.header('webhook-timestamp') ?? ''}.`
    this.standard = isStandard ? hook.keys.map((key) => createHmac('sha256', key).update(start)) : []
  }

  take(piece: Buffer): void {
    const { body, value, standard } = this
    for (const digest of [body.content, body.signature, ...standard]) digest.update(piece)
    if (!value) return
    const decoded = value.reader.take(piece)
    for (const digest of [value.content, value.signature]) digest.update(decoded)
  }

  /** Throws unless the sender knows the secret. */
  finish(): Proof {
    const { hook, hex, body, value } = this
    const knownBy = (...parts: string[]) => hashOf(JSON.stringify([hook.name, ...parts])).toString('hex')

    // The id of such a delivery is not signed, so a recorded one could be sent again under another.
    for (const signed of value ? [body, value] : [body]) {
      if (hex !== undefined && isSame(hex.toLowerCase(), signed.signature.digest('hex')))
        return { delivery: knownBy(signed.content.digest('hex')), isOfValue: signed === value }
    }

    // GitLab sends the secret itself. A header's bytes arrive as Latin-1.
    const token = this.header('x-gitlab-token')
    if (token !== undefined && isSame(Buffer.from(token, 'latin1').toString(), hook.secret)) {
      const key = this.header('idempotency-key') ?? this.header('x-gitlab-event-uuid') ?? ''
      return { delivery: knownBy(key, body.content.digest('hex')) }
    }

    const id = this.header('webhook-id')
    const wanted = this.standard.map((signature) => `v1,${signature.digest('base64')}`)
    const given = this.header('webhook-signature')?.split(' ') ?? []
    if (!id || !given.some((one) => wanted.some((other) => isSame(one, other))))
      throw refusal('the signature is wrong')
    if (!(Math.abs(Date.now() / 1000 - Number(this.header('webhook-timestamp'))) <= TOLERANCE_SECONDS))
      throw refusal(`webhook-timestamp is more than ${TOLERANCE_SECONDS} s from this server's time`)
    return { delivery: knownBy('standard', id) }
  }

  private header(field: string): string | undefined {
    return this.headers[field] as string | undefined
  }
}
