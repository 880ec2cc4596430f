import { readFileSync } from 'node:fs'
import { fromText, isContainer, parseExact, type Schema } from '@exed/client/format'
import { decodeText } from '@exed/core/text'
import { UsageError, warn } from './terminal.js'

type Variables = Record<string, unknown>

/**
 * Reads "key=text", "key:=json", "{…}" and "@file". With a schema, text takes the type that it
 * asks for, and "a.b=text" reaches into an object.
 */
export async function readVariables(items: string[] = [], schema?: Schema): Promise<Variables | undefined> {
  const variables: Variables = {}
  for (const item of items) {
    const [, key, typed, text = ''] = /^([^=@{\s][^=]*?)(:?)=(.*)$/s.exec(item) ?? []
    const inline = item.trimStart().startsWith('{')
    try {
      if (item.startsWith('@')) Object.assign(variables, await readDataFile(item.slice(1)))
      else if (inline) Object.assign(variables, await readData(item))
      else if (key === undefined) throw new Error('expected key=value, key:=json, {json} or @file')
      else
        assign(variables, schema ? key.split('.') : [key], schema, (inner) =>
          typed ? parseExact(text) : fromText(text, inner),
        )
    } catch (error) {
      throw new UsageError(`${key ?? (inline ? '-e {…}' : item)}: ${(error as Error).message}`)
    }
  }
  return items.length > 0 ? variables : undefined
}

/** The variables of a role or a playbook, which users are used to giving in Ansible's way. */
export function readExtraVariables(items: string[] = []): Promise<Variables | undefined> {
  for (const item of items) {
    const [, key, text] = /^(\w+)=(.*)$/s.exec(item) ?? []
    if (key) warnOfSecondVariable(key, text!)
  }
  return readVariables(items)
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
export async function readSecrets(items: string[] = [], schema?: Schema): Promise<Variables | undefined> {
  const given = items.map((item) => {
    if (item.startsWith('@')) return item
    const value = process.env[item]
    if (value === undefined)
      throw new UsageError(`--secret takes @file or the name of an environment variable that is set`)
    return `${item}=${value}`
  })
  return readVariables(given, schema)
}

function readDataFile(file: string): Promise<Variables> {
  return readData(decodeText(readFileSync(file === '-' ? 0 : file)).replace(/\r\n?/g, '\n'))
}

/** As Ansible reads variables: as JSON if they are that, and else as YAML. */
async function readData(text: string): Promise<Variables> {
  let data: unknown
  try {
    data = parseExact(text)
  } catch {
    data = (await import('@exed/client/yaml')).parseAnsibleYaml(text)
  }
  if (!isContainer(data) || Array.isArray(data)) throw new Error('expected names with their values')
  return data
}

/** Ansible would make two variables of "a=1 b=2". Here a value may have blanks in it. */
function warnOfSecondVariable(key: string, text: string): void {
  const second = /\s([A-Za-z_]\w*=\S*)/.exec(text)?.[1]
  if (second) warn(`${second} is part of the value of ${key}; for a variable of its own, give it its own -e`)
}
