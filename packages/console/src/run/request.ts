import { fromText, parseExact, type Schema, stringifyExact } from '@exed/client/format'

/** What was typed, by the dotted path of its field. */
export type Texts = Record<string, string>

/** A value that no simple control can hold, and that is typed as JSON. */
export const isFreeForm = ({ type, properties, items }: Schema) =>
  (type === 'object' && !properties) || items?.type === 'object'

/** Leaves out what is empty. Throws, naming the field, for JSON that is not valid. */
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
    return isFreeForm(schema) ? parseExact(text) : fromText(text, schema)
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`, { cause: error })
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
