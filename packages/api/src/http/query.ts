import { ExedError, parseBoolean } from '@exed/core'

interface FieldSchema {
  type?: string
  enum?: unknown[]
  anyOf?: FieldSchema[]
  [keyword: string]: unknown
}

/** Decodes a URL's query and gives each value the type that its schema asks for. */
export function parseQuery(url: string, fields: Record<string, FieldSchema>): Record<string, unknown> {
  const given = new Map<string, string[]>()
  const query = url.includes('?') ? url.slice(url.indexOf('?') + 1) : ''
  for (const pair of query.split('&').filter(Boolean)) {
    const [rawName = '', ...rest] = pair.split('=')
    const name = decode(rawName, 'a parameter name')
    const values = given.get(name) ?? []
    values.push(decode(rest.join('='), name))
    given.set(name, values)
  }
  return Object.fromEntries(
    [...given].map(([name, values]) => [name, convert(name, values, fields[name] ?? {})]),
  )
}

// The usual parsers pass a bad escape through or replace it, which would run a different command.
function decode(text: string, what: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '))
  } catch {
    throw new ExedError('bad_parameter', `${what} is not percent-encoded UTF-8; write a literal % as %25`)
  }
}

function convert(name: string, values: string[], schema: FieldSchema): unknown {
  if ([schema, ...(schema.anyOf ?? [])].some(({ type }) => type === 'array')) return values
  if (values.length > 1) throw new ExedError('bad_parameter', `${name} is given twice`)
  const text = values[0]!
  if (schema.type === 'boolean') return parseBoolean(text) ?? text
  if (schema.enum) return schema.enum.find((known) => String(known) === text) ?? text
  const numeric = schema.type === 'number' || schema.type === 'integer'
  return numeric && /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text
}
