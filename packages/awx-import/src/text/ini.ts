import { comment } from './yaml.js'

export interface Section {
  name: string
  comments?: string[]
  keys: Record<string, string | number | boolean | string[] | undefined>
  /** All of it is commented out. */
  isOff?: boolean
}

/** Undefined for a text that no line of a config can hold. */
export function iniValue(text: string): string | undefined {
  if (/[\p{C}\p{Zl}\p{Zp}]/u.test(text)) return undefined
  if (!/^[\s'"‘’“”#;]|\s[#;]|\s$/.test(text)) return text
  const quote = ['"', "'"].find((one) => !text.includes(one))
  return quote && quote + text + quote
}

export function sectionText({ name, comments = [], keys, isOff }: Section): string {
  const lines = Object.entries(keys).flatMap(([key, value]) => {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return []
    const text = iniValue([value].flat().join(', '))
    if (text === undefined)
      throw new Error(`[${name}] ${key} would have a control character, or both kinds of quote, in it`)
    return `${key} = ${text}`.trimEnd()
  })
  const own = [`[${name}]`, ...lines].map((line) => (isOff ? `# ${line}` : line))
  return `${[...comments.map(comment), ...own].join('\n')}\n`
}
