// A form lives in its address, so that it can be shared and come back to. Its secrets stay in memory.
import { isContainer, type Schema, stringifyExact } from '@exed/client/format'
import { HIDDEN, urlPasswords } from '@exed/core/redact'
import { useState } from 'preact/hooks'
import { type Query, setQuery } from '../route.js'
import type { Choice } from './operations.js'
import { isFreeForm, type Texts } from './request.js'

const PREFIX = 'f.'

const secrets = new Map<string, Texts>()
export const forgetSecrets = () => secrets.clear()

function schemaAt(schema: Schema, path: string): Schema | undefined {
  return path.split('.').reduce<Schema | undefined>((outer, name) => outer?.properties?.[name], schema)
}

const isSecret = (schema: Schema, path: string) =>
  path === 'secret_vars' || schemaAt(schema, path)?.secret === true

export function useTexts(
  { id, schema }: Choice,
  query: Query,
): [Texts, (path: string, text: string) => void] {
  const [own, setOwn] = useState(secrets.get(id) ?? {})
  const open = Object.entries(query).flatMap(([name, text]) =>
    name.startsWith(PREFIX) ? [[name.slice(PREFIX.length), text]] : [],
  )
  function onText(path: string, text: string): void {
    const { [path]: _, ...others } = secrets.get(id) ?? {}
    const isKept = isSecret(schema, path) || urlPasswords(text).length > 0
    setOwn(secrets.set(id, isKept ? { ...others, [path]: text } : others).get(id)!)
    setQuery({ [PREFIX + path]: isKept ? undefined : text })
  }
  return [{ ...own, ...(Object.fromEntries(open) as Texts) }, onText]
}

/** The targets of a request, as one field has them. */
export function targetsText(targets: string[]): string {
  return targets.length === 1 || targets.every((name) => /^[\w.-]+$/.test(name))
    ? targets.join(',')
    : JSON.stringify(targets)
}

export function targetsIn(text = ''): string[] {
  try {
    if (text.startsWith('["')) return (JSON.parse(text) as unknown[]).map(String)
  } catch {
    // It is being edited.
  }
  return text.trim() ? [text.trim()] : []
}

function textOf(value: unknown, schema: Schema): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no'
  if (!isContainer(value)) return String(value)
  if (!isFreeForm(schema)) return Object.values(value).join(', ')
  if (Array.isArray(value)) return stringifyExact(value)
  const lines = Object.entries(value).map(
    ([name, inner]) => `  ${JSON.stringify(name)}: ${stringifyExact(inner)}`,
  )
  return lines.length > 0 ? `{\n${lines.join(',\n')}\n}` : ''
}

/** The address of a form that is filled in with a request. `retype` lists the secrets, which the server does not give back. */
export function queryFor(
  choices: Choice[],
  operate: string,
  request: Record<string, unknown>,
): Query | undefined {
  const choice = choices.find(
    ({ operation, fixed }) =>
      operation === operate && Object.entries(fixed).every(([name, value]) => request[name] === value),
  )
  if (!choice) return undefined
  const query: Query = {
    what: choice.id,
    targets: choice.runbook ? undefined : targetsText(request.targets as string[]),
  }
  const retype: string[] = []
  function fill(schema: Schema, value: unknown, path: string): void {
    if (value === undefined || value === null) return
    if (schema.properties && isContainer(value)) {
      for (const [name, inner] of Object.entries(schema.properties))
        fill(inner, value[name], path ? `${path}.${name}` : name)
      return
    }
    const text = textOf(
      path === 'state' && typeof value === 'number' ? ['started', 'stopped', 'restarted'][value] : value,
      schema,
    )
    if (text.includes(HIDDEN)) retype.push(path)
    if (!isSecret(choice!.schema, path)) query[PREFIX + path] = text
  }
  fill(choice.schema, request, '')
  return { ...query, retype: retype.join(',') }
}
