// Writes data for reading, much as YAML does. It is not for parsing.
import { isContainer } from '@exed/client/format'

const isEmpty = (value: object) => Object.keys(value).length === 0
/** Text that would pass for something else without its quotes. */
const AMBIGUOUS = /^$|^\s|\s$|^(true|false|null|[-+]?[\d.]+(e[-+]?\d+)?|\[\]|\{\})$/i

export function valueLines(value: unknown): string[] {
  if (typeof value === 'string' && value.trimEnd().includes('\n')) return value.trimEnd().split(/\r?\n/)
  if (typeof value === 'string' && !AMBIGUOUS.test(value)) return [value]
  if (!isContainer(value) || isEmpty(value)) return [JSON.stringify(value ?? null)]
  if (Array.isArray(value))
    return value.flatMap((item) => valueLines(item).map((line, index) => (index ? '  ' : '- ') + line))
  return Object.entries(value).flatMap(([key, inner]) => {
    const lines = valueLines(inner)
    const fitsBeside = lines.length === 1 && (!isContainer(inner) || isEmpty(inner))
    return fitsBeside ? `${key}: ${lines[0]}` : [`${key}:`, ...lines.map((line) => `  ${line}`)]
  })
}

export const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value ?? null))

export function without(fields: Record<string, unknown>, names: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !names.includes(name)))
}
