import { type Setting, setting } from '@exed/core'
import { StartupError } from '@exed/core/service'
import type { ConfigSource } from './source.js'

export interface Webhook {
  name: string
  url: string
  /** A delivery is signed with each. */
  keys: Buffer[]
  /** Whether it is told of every job that fails, asked for or not. */
  onFailure: boolean
}

const url: Setting<string | undefined> = {
  expected: 'an http or https URL',
  parse: (text) => (/^https?:\/\//i.test(text) && URL.canParse(text) ? text : undefined),
  fallback: undefined,
  secret: true,
}

const secret: Setting<Buffer[] | undefined> = {
  expected: 'any text, or "whsec_" and a key in base64',
  parse(text) {
    // The standard's libraries take a secret with no prefix for base64, unless they are told that it is raw.
    const decoded = /^[A-Za-z\d+/]{2,}={0,2}$/.test(text) ? [Buffer.from(text, 'base64')] : []
    if (!text.startsWith('whsec_')) return [Buffer.from(text), ...decoded]
    return /^whsec_[\w+/-]{2,}={0,2}$/.test(text) ? [Buffer.from(text.slice(6), 'base64')] : undefined
  },
  fallback: undefined,
  secret: true,
}

export function readWebhooks(source: ConfigSource): Webhook[] {
  const sections = source.sectionNames().filter((section) => section.startsWith('webhook.'))
  return sections.map((section) => {
    const name = section.slice('webhook.'.length)
    const values = source.section(section, { url, secret, on_failure: setting.boolean(false) })
    if (!/^\w[\w.-]*$/.test(name))
      throw new StartupError(
        `${source.file}: [${section}]: expected a name of letters, digits, ".", "_" and "-"`,
      )
    if (!values.url || !values.secret)
      throw new StartupError(`${source.file}: [${section}]: expected both url and secret`)
    return { name, url: values.url, keys: values.secret, onFailure: values.on_failure }
  })
}
