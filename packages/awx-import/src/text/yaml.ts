// Writes YAML as a person would lay it out, such that Ansible reads the same values back.
import { isContainer, pythonSpelling, stringifyExact } from '@exed/core/json'

const WIDTH = 110
const PLAIN = /^[\p{L}_/]([\p{L}\d_ ./@+=()-]*[\p{L}\d_./@+=()-])?$/u
const KEYWORD = /^(y|n|yes|no|true|false|on|off|null)$/i
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/gu

/** A value with lines of comment above it. With `isOff`, it is itself commented out. */
export class Commented {
  constructor(
    readonly comments: string[],
    readonly value: unknown,
    readonly isOff = false,
  ) {}
}

/** Lines that are YAML already. */
export class Verbatim {
  constructor(readonly lines: string[]) {}
}

/** On one line, so that no part of it can be anything but a comment. */
export const comment = (text: string) => `# ${text.replace(UNPRINTABLE, ' ')}`.trimEnd()

export function quoted(text: string): string {
  if (PLAIN.test(text) && !KEYWORD.test(text)) return text
  if (text.search(UNPRINTABLE) < 0) return `'${text.replaceAll("'", "''")}'`
  const escape = (symbol: string) =>
    symbol === '\n' ? '\\n' : `\\U${symbol.codePointAt(0)!.toString(16).padStart(8, '0')}`
  return `"${text.replace(/["\\]/g, '\\$&').replace(UNPRINTABLE, escape)}"`
}

function scalar(value: unknown): string {
  if (typeof value === 'string') return quoted(value)
  const json = stringifyExact(value)
  // To Ansible, an exponent with no point before it is text.
  return /^-?\d.*e/i.test(json) ? pythonSpelling(json).replace(/^(-?\d+)e/, '$1.0e') : json
}

/** JSON's way to say what YAML says with a tag. */
function tagged(value: Record<string, unknown>): string | undefined {
  const [[key, text] = [], ...others] = Object.entries(value)
  const tag = /^__ansible_(vault|unsafe)$/.exec(key ?? '')?.[1]
  return tag && typeof text === 'string' && others.length === 0 ? `!${tag} ${quoted(text)}` : undefined
}

/** A Map keeps the order of keys that look like numbers. */
const entriesOf = (value: object) =>
  (value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value)).filter(
    ([, inner]) => inner !== undefined,
  )

const keyText = (key: string) => (/^\$\w+$/.test(key) ? key : quoted(key))

/** Undefined if it does not fit into `room` columns, or is too deep to be read on one line. */
function inline(value: unknown, room: number, depth = 0): string | undefined {
  if (value instanceof Commented || value instanceof Verbatim) return undefined
  if (!isContainer(value)) return scalar(value)
  const [entries, tag] = [entriesOf(value), tagged(value)]
  if (tag) return tag
  if (entries.length > 0 && (depth > 2 || entries.length * 3 > room)) return undefined
  const parts = entries.map(([key, inner]) => {
    const text = inline(inner, room, depth + 1)
    return text && (Array.isArray(value) ? text : `${keyText(key)}: ${text}`)
  })
  const text = Array.isArray(value) ? `[${parts.join(', ')}]` : `{${parts.join(', ')}}`
  return parts.includes(undefined) || (entries.length > 0 && text.length > room) ? undefined : text
}

/** `blockLevels` says for how many more levels a map gets a line for each key, though it would fit on one. */
function block(value: object, indent: string, blockLevels: number): string[] {
  if (value instanceof Verbatim) return value.lines.map((line) => (line ? indent + line : ''))
  return entriesOf(value).flatMap(([key, given]) => {
    const { comments, value: inner, isOff } = given instanceof Commented ? given : new Commented([], given)
    const head = indent + (Array.isArray(value) ? '-' : `${keyText(key)}:`)
    const isMap = isContainer(inner) && !Array.isArray(inner)
    const isBlock =
      blockLevels > 0 &&
      isContainer(inner) &&
      entriesOf(inner).length > 0 &&
      !tagged(inner) &&
      (isMap || Object.values(inner).some(isContainer))
    const short = isBlock ? undefined : inline(inner, WIDTH - head.length)
    const below = short
      ? []
      : block(inner as object, `${indent}  `, Array.isArray(inner) ? blockLevels : blockLevels - 1)
    const joins = Array.isArray(value) && !short && !/^\s*#/.test(below[0]!)
    const lines = joins
      ? [`${head} ${below[0]!.trimStart()}`, ...below.slice(1)]
      : [short ? `${head} ${short}` : head, ...below]
    return [
      ...comments.map((text) => indent + comment(text)),
      ...(isOff ? lines.map((line) => `${indent}# ${line.slice(indent.length)}`) : lines),
    ]
  })
}

export function yamlText(heading: string[], data: object, blockLevels = 1): string {
  return `${[...heading.map(comment), ...block(data, '', blockLevels)].join('\n')}\n`
}
