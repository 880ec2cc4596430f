import { type Setting, setting } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { NOTICE_KINDS, type NoticeKind } from '@exed/store'
import { names, path } from './sections.js'
import type { ConfigSource } from './source.js'

export interface Webhook {
  name: string
  /** Empty if it is in `url_file`. */
  url: string
  /** These two are read for each delivery. */
  url_file?: string
  headers_file?: string
  format: 'standard' | 'slack' | 'email'
  /** A delivery in the standard format is signed with each. */
  keys: Buffer[]
  /** What it is told of every job, asked for or not. */
  on: NoticeKind[]
  from?: string
  to?: string
  /** Whether mail turns to TLS where the server offers it. */
  starttls: boolean
}

export const isOnLoopback = (url: string) =>
  /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(new URL(url).hostname)

const url: Setting<string | undefined> = {
  expected: 'an http or https URL, or for email an smtp or smtps URL',
  parse: (text) => (/^(http|smtp)s?:\/\//i.test(text) && URL.canParse(text) ? text : undefined),
  fallback: undefined,
  secret: true,
}

/** The keys that a secret stands for in Standard Webhooks. */
export function signingKeys(text: string): Buffer[] | undefined {
  // The standard's libraries take a secret with no prefix for base64, unless they are told that it is raw.
  const decoded = /^[A-Za-z\d+/]{2,}={0,2}$/.test(text) ? [Buffer.from(text, 'base64')] : []
  if (!text.startsWith('whsec_')) return [Buffer.from(text), ...decoded]
  return /^whsec_[\w+/-]{2,}={0,2}$/.test(text) ? [Buffer.from(text.slice(6), 'base64')] : undefined
}

export const signingSecret: Setting<string | undefined> = {
  expected: 'any text, or "whsec_" and a key in base64',
  parse: (text) => signingKeys(text) && text,
  fallback: undefined,
  secret: true,
}

const on: Setting<NoticeKind[]> = {
  expected: `any of ${NOTICE_KINDS.join(', ')}`,
  parse(text) {
    const given = names('').parse(text)
    return given?.every((word) => NOTICE_KINDS.includes(word as NoticeKind))
      ? (given as NoticeKind[])
      : undefined
  },
  fallback: [],
}

const addresses: Setting<string | undefined> = {
  expected: 'mail addresses, with commas between them',
  parse: (text) => (/\S@\S/.test(text) ? text : undefined),
  fallback: undefined,
}

const SETTINGS = {
  url,
  url_file: path(undefined),
  headers_file: path(undefined),
  format: setting.choice(['standard', 'slack', 'email'], 'standard'),
  secret: signingSecret,
  on,
  on_failure: setting.boolean(false),
  from: addresses,
  to: addresses,
  starttls: setting.boolean(true),
}

/** The sections that start with `kind` and a dot, each with its name and a way to refuse it. */
export function namedSections(source: ConfigSource, kind: string) {
  const sections = source.sectionNames().filter((section) => section.startsWith(`${kind}.`))
  return sections.map((section) => {
    const name = section.slice(kind.length + 1)
    const problem = (what: string) => new StartupError(`${source.file}: [${section}]: ${what}`)
    if (!/^\w[\w.-]*$/.test(name)) throw problem('expected a name of letters, digits, ".", "_" and "-"')
    return { section, name, problem }
  })
}

/** Why a webhook cannot have this URL. It never quotes it. */
export function urlMisfit(
  { format, starttls }: Pick<Webhook, 'format' | 'starttls'>,
  given: string,
): string | undefined {
  if (!url.parse(given)) return `expected ${url.expected}`
  if (/^smtp/i.test(given) !== (format === 'email'))
    return 'format = email goes with an smtp:// or smtps:// url, and no other format does'
  return starttls || (/^smtp:/i.test(given) && isOnLoopback(given))
    ? undefined
    : 'starttls = false is only for an smtp:// url on loopback, such as smtp://localhost:25'
}

export function readWebhooks(source: ConfigSource): Webhook[] {
  return namedSections(source, 'webhook').map(({ section, name, problem }) => {
    const { secret, on_failure, ...values } = source.section(section, SETTINGS)
    const { format, from, to, url_file, headers_file } = values
    // A receiver needs some way to know the sender.
    if (format === 'standard' && !((values.url ?? url_file) && (secret ?? headers_file)))
      throw problem('expected both url and secret')
    if (!values.url === !url_file)
      throw problem(url_file ? 'expected url or url_file, and not both' : 'expected a url')
    const misfit = values.url && urlMisfit(values, values.url)
    if (misfit) throw problem(misfit)
    if (format === 'email' && !(from && to)) throw problem('expected both from and to')
    if (format === 'email' && headers_file) throw problem('headers_file is not for email')
    const kinds: NoticeKind[] = on_failure ? [...values.on, 'failure'] : values.on
    return { ...values, name, url: values.url ?? '', keys: secret ? signingKeys(secret)! : [], on: kinds }
  })
}
