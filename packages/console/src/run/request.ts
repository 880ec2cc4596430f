import type { Client } from '@exed/client'
import {
  choicesOf,
  choiceText,
  fromText,
  isContainer,
  parseExact,
  type Schema,
  stringifyExact,
} from '@exed/client/format'
import { parseAnsibleYaml } from '@exed/client/yaml'
import { labelOf } from './labels.js'

/** What was typed, by the dotted path of its field. */
export type Texts = Record<string, string>

/** A value that no simple control can hold, and that is typed as YAML or JSON. */
export const isFreeForm = ({ type, properties, items }: Schema) =>
  (type === 'object' && !properties) || items?.type === 'object'

/** JSON first, as Ansible does. */
function parseData(text: string, { type }: Schema): unknown {
  try {
    return parseExact(text)
  } catch {
    const data = parseAnsibleYaml(text)
    if (type === 'object' && typeof data !== 'object') throw new Error('write each as "name: value"')
    return data
  }
}

/** A value as it would be typed. */
export function textOf(value: unknown, schema: Schema): string {
  if (typeof value === 'boolean' && schema.type === 'boolean') return value ? 'yes' : 'no'
  if (!isContainer(value)) return choiceText(value, choicesOf(schema))
  if (!isFreeForm(schema)) return Object.values(value).join(', ')
  if (Array.isArray(value)) return stringifyExact(value)
  const lines = Object.entries(value).map(
    ([name, inner]) => `  ${JSON.stringify(name)}: ${stringifyExact(inner)}`,
  )
  return lines.length > 0 ? `{\n${lines.join(',\n')}\n}` : ''
}

/** A GET whose numbers keep their spelling, since they are to be sent again. */
export async function readExactly<T>(client: Client, path: string): Promise<T> {
  let whole = ''
  for await (const text of (await client.http.open('GET', path)).text) whole += text
  return parseExact(whole) as T
}

/** Leaves out what is empty. Throws, naming the field, for YAML that is not valid. */
export function valueOf(schema: Schema, texts: Texts, path = ''): unknown {
  if (schema.properties) {
    const fields = Object.entries(schema.properties).map(([name, inner]) => [
      name,
      valueOf(inner, texts, path ? `${path}.${name}` : name),
    ])
    const given = fields.filter(([, value]) => value !== undefined)
    return given.length > 0 ? Object.fromEntries(given) : undefined
  }
  const text = texts[path]
  if (!text) return undefined
  try {
    return isFreeForm(schema) ? parseData(text, schema) : fromText(text, schema)
  } catch (error) {
    throw new Error(`${labelOf(path, schema)}: ${(error as Error).message}`, { cause: error })
  }
}

export function asCurl(url: string, body: object, hasToken: boolean): string {
  const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`
  const authorization = hasToken ? ['-H "Authorization: Bearer $EXED_TOKEN"'] : []
  return [
    `curl ${quoted(url)}`,
    ...authorization,
    "-H 'Content-Type: application/json'",
    `-d ${quoted(stringifyExact(body))}`,
  ].join(' \\\n  ')
}
