import { StartupError } from '@exed/core/service'

export interface IniValue {
  /** In the letter case in which it was written. */
  key: string
  text: string
  line: number
}

export type Ini = Map<string, Map<string, IniValue>>

/** Parses INI text. Names come back in lower case, values without their quotes and comments. */
export function parseIni(source: string, file: string): Ini {
  const ini: Ini = new Map()
  let section: Map<string, IniValue> | undefined
  for (const [index, raw] of source.split(/\r\n|\r|\n/).entries()) {
    const line = index + 1
    const problem = (what: string) => new StartupError(`${file}, line ${line}: ${what}`)
    const content = raw.trim()
    if (content === '' || /^[#;]/.test(content)) continue

    const name = /^\[([^\]]+)\]\s*([#;].*)?$/.exec(content)?.[1]?.trim().toLowerCase()
    if (name) {
      section = ini.get(name) ?? new Map()
      ini.set(name, section)
      continue
    }

    // The name of a claim may be a URL.
    const pair = /^(claim\.[^\s=]*[^\s=:])\s*=(.*)$/is.exec(content) ?? /^([^=:[]+)[=:](.*)$/s.exec(content)
    if (!pair) throw problem('expected "[section]" or "key = value"')
    const key = pair[1]!.trim().toLowerCase()
    if (!section) throw problem(`"${key}" stands before any [section]`)
    const text = unquote(pair[2]!)
    if (text === undefined) throw problem(`the quotes around the value of "${key}" must be a pair of ' or "`)
    const earlier = section.get(key)
    if (earlier && earlier.text !== text) throw problem(`"${key}" has another value on line ${earlier.line}`)
    section.set(key, { key: pair[1]!.trim(), text, line })
  }
  return ini
}

function unquote(raw: string): string | undefined {
  const value = raw.trim()
  if (/^['"‘’“”]/.test(value)) return /^(['"])(.*?)\1\s*([#;].*)?$/s.exec(value)?.[2]
  return raw.replace(/\s[#;].*$/s, '').trim()
}
