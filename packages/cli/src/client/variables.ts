import { readFileSync } from 'node:fs'
import { fromText, parseExactJson, type Schema } from '@exed/client/format'
import { decodeText } from '@exed/core/text'
import { UsageError } from './terminal.js'

type Variables = Record<string, unknown>

/**
 * Reads "key=text", "key:=json" and "@file". With a schema, text takes the type that it asks
 * for, and "a.b=text" reaches into an object.
 */
export async function readVariables(items: string[] = [], schema?: Schema): Promise<Variables | undefined> {
  const variables: Variables = {}
  for (const item of items) {
    const [, key, typed, text = ''] = /^([^=@][^=]*?)(:?)=(.*)$/s.exec(item) ?? []
    try {
      if (item.startsWith('@')) Object.assign(variables, await readDataFile(item.slice(1)))
      else if (key === undefined) throw new Error('expected key=value, key:=json or @file')
      else
        assign(variables, schema ? key.split('.') : [key], schema, (inner) =>
          typed ? parseExactJson(text) : fromText(text, inner),
        )
    } catch (error) {
      throw new UsageError(`${key ?? item}: ${(error as Error).message}`)
    }
  }
  return items.length > 0 ? variables : undefined
}

function assign(
  into: Variables,
  [name = '', ...rest]: string[],
  schema: Schema | undefined,
  value: (schema?: Schema) => unknown,
): void {
  if (name === '__proto__') throw new Error('that cannot be a key')
  const inner = schema?.properties?.[name]
  if (rest.length === 0) into[name] = value(inner)
  else assign((into[name] = { ...(into[name] as object) }), rest, inner, value)
}

/** A secret on the command line would show in the process list, so it comes from the environment or a file. */
export async function readSecrets(items: string[] = []): Promise<Variables | undefined> {
  const given = items.map((item) => {
    if (item.startsWith('@')) return item
    const value = process.env[item]
    if (value === undefined)
      throw new UsageError(`--secret takes @file or the name of an environment variable that is set`)
    return `${item}=${value}`
  })
  return readVariables(given)
}

/** YAML as Ansible reads it, or JSON. */
export async function readDataFile(file: string): Promise<Variables> {
  const text = decodeText(readFileSync(file === '-' ? 0 : file)).replace(/\r\n?/g, '\n')
  const data = /\.json$/i.test(file) ? parseExactJson(text) : await parseYaml(text)
  if (typeof data !== 'object' || data === null || Array.isArray(data))
    throw new Error('expected names with their values')
  return data as Variables
}

async function parseYaml(text: string): Promise<unknown> {
  const { LineCounter, parseDocument, visit } = await import('yaml')
  const lineCounter = new LineCounter()
  const document = parseDocument(text, { version: '1.1', lineCounter, prettyErrors: false })
  const refuse = (offset: number, why: string) =>
    new Error(`line ${lineCounter.linePos(offset).line}: ${why}`)
  const [problem] = [...document.errors, ...document.warnings]
  if (problem) throw refuse(problem.pos[0], problem.message)
  visit(document, {
    Scalar(key, node) {
      const { value, source = '', range } = node
      // Ansible's YAML does not take a lone y or n for a boolean.
      if (key === 'key' || value instanceof Date || (typeof value === 'boolean' && source.length === 1)) {
        if (source !== '<<') node.value = source
      } else if (typeof value === 'number' && String(value) !== source) {
        throw refuse(range![0], `${source} would arrive as ${value}; put it in quotes`)
      }
    },
  })
  return JSON.parse(JSON.stringify(document.toJS() ?? {}))
}
