import { parseAnsibleYaml } from '@exed/client/yaml'
import { isContainer, parseExact } from '@exed/core'
import type { Fields } from './schema.js'

/** How the name of a secret ends. */
export const SECRET_ENDING = '(?:pass(?:word|wd|phrase)?|secret(?:_key)?|token|api_?key)'
export const SECRET_NAME = new RegExp(`${SECRET_ENDING}$`, 'i')

/** As AWX does: as JSON if it is that, and else as YAML. Undefined if it is no map. A tagged text comes as JSON has it. */
export function parseVariables(text: string | null | undefined): Fields | undefined {
  if (!text?.trim()) return {}
  for (const parse of [parseExact, (yaml: string) => parseAnsibleYaml(yaml, { isStored: true })]) {
    try {
      const data = parse(text)
      return isContainer(data) && !Array.isArray(data) ? data : undefined
    } catch {
      // The next may read it.
    }
  }
  return undefined
}

/** The value with plain texts in place of those that are marked as never to be evaluated. */
export function unmarked(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unmarked)
  if (!isContainer(value)) return value
  return (
    value.__ansible_unsafe ??
    Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, unmarked(inner)]))
  )
}

export const isSecretInClear = ([name, value]: [string, unknown]) =>
  SECRET_NAME.test(name) && typeof value === 'string' && value !== '' && !value.includes('{{')

/** At any depth. */
export const secretNamesIn = (value: unknown): string[] =>
  isContainer(value)
    ? (value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value)).flatMap((pair) =>
        isSecretInClear(pair) ? pair[0] : secretNamesIn(pair[1]),
      )
    : []
