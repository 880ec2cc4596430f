// A form lives in its address, so that it can be shared and come back to. Its secrets stay in memory.
import { isContainer, type Schema } from '@exed/client/format'
import { HIDDEN, urlPasswords } from '@exed/core/redact'
import { type Query, setQuery } from '../route.js'
import type { Choice } from './operations.js'
import { textOf, type Texts } from './request.js'
import type { Kept } from './secrets.js'

const PREFIX = 'f.'

export function schemaAt(schema: Schema, path: string): Schema | undefined {
  return path.split('.').reduce<Schema | undefined>((outer, name) => outer?.properties?.[name], schema)
}

const isSecret = (schema: Schema, path: string) => schemaAt(schema, path)?.secret === true

/** A form's texts, and the fields whose secrets its address tells of but that it does not have. */
export function formAt({ schema }: Choice, query: Query, [kept, keep]: Kept) {
  const open = Object.entries(query).flatMap(([name, text]) => {
    const path = name.slice(PREFIX.length)
    return name.startsWith(PREFIX) && !isSecret(schema, path) ? [[path, text]] : []
  })
  const texts = { ...kept, ...(Object.fromEntries(open) as Texts) }
  const retype = query.retype?.split(',') ?? []

  function onText(path: string, text: string): void {
    const { [path]: _, ...others } = kept
    const isKept = text !== '' && (isSecret(schema, path) || urlPasswords(text).length > 0)
    keep(isKept ? { ...others, [path]: text } : others)
    // So that after Back or a reload, the form asks for the secret and does not run without it.
    const isAsked = isKept || (retype.includes(path) && text.includes(HIDDEN))
    const asked = [...retype.filter((other) => other !== path), ...(isAsked ? [path] : [])]
    setQuery({ [PREFIX + path]: isKept ? undefined : text, retype: asked.join(',') })
  }

  const isTyped = (path: string) =>
    Object.entries(texts).some(
      ([own, text]) => `${own}.`.startsWith(`${path}.`) && text && !text.includes(HIDDEN),
    )
  const missing = retype.filter((path) => schemaAt(schema, path) && !isTyped(path))
  const goWithout = () => setQuery({ retype: retype.filter((path) => !missing.includes(path)).join(',') })
  return { texts, onText, missing, goWithout }
}

/** What a runbook's inputs start with, in a form that nothing has filled in. */
export function prefill({ schema }: Choice, query: Query): void {
  if (Object.keys(query).some((name) => name.startsWith(PREFIX))) return
  const texts = Object.entries(schema.properties?.inputs?.properties ?? {}).flatMap(([name, input]) =>
    'prefill' in input ? [[`${PREFIX}inputs.${name}`, textOf(input.prefill, input)] as const] : [],
  )
  if (texts.length > 0) setQuery(Object.fromEntries(texts))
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
