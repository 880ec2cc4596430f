import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { ExedError } from '@exed/core'
import type { Hook } from '@exed/runtime'

/** As the libraries of Standard Webhooks have it. */
const TOLERANCE_SECONDS = 300

const hashOf = (data: string | Buffer) => createHash('sha256').update(data).digest()
/** By their hashes, so that not even the length shows in the time that it takes. */
const isSame = (given: string, wanted: string) => timingSafeEqual(hashOf(given), hashOf(wanted))
const refusal = (why: string) => new ExedError('unauthorized', why)

/** Throws unless the sender knows the secret. Returns what the delivery is known by, which no one else can alter. */
export function verify({ name, secret, keys }: Hook, headers: IncomingHttpHeaders, body: Buffer): string {
  const header = (field: string) => headers[field] as string | undefined
  const knownBy = (...parts: string[]) => hashOf(JSON.stringify([name, ...parts])).toString('hex')
  const content = hashOf(body).toString('hex')
  const [standard, token] = [header('webhook-signature'), header('x-gitlab-token')]
  const hex =
    header('x-hub-signature-256')?.replace(/^sha256=/, '') ??
    header('x-gitea-signature') ??
    header('x-forgejo-signature')
  if ((standard ?? token ?? hex) === undefined)
    throw refusal('it has no signature; give the sender the secret of this hook')

  // The id of such a delivery is not signed, so a recorded one could be sent again under another.
  if (hex !== undefined && isSame(hex.toLowerCase(), createHmac('sha256', secret).update(body).digest('hex')))
    return knownBy(content)

  // GitLab sends the secret itself. A header's bytes arrive as Latin-1.
  if (token !== undefined && isSame(Buffer.from(token, 'latin1').toString(), secret))
    return knownBy(header('idempotency-key') ?? header('x-gitlab-event-uuid') ?? '', content)

  const [id = '', timestamp = ''] = [header('webhook-id'), header('webhook-timestamp')]
  const wanted = keys.map(
    (key) => `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.`).update(body).digest('base64')}`,
  )
  if (!id || !standard?.split(' ').some((given) => wanted.some((one) => isSame(given, one))))
    throw refusal('the signature is wrong')
  if (!(Math.abs(Date.now() / 1000 - Number(timestamp)) <= TOLERANCE_SECONDS))
    throw refusal(`webhook-timestamp is more than ${TOLERANCE_SECONDS} s from this server's time`)
  return knownBy('standard', id)
}
