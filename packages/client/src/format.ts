// What the command line and the console both need in order to show jobs and read forms.
import type { Job, RunbookView, ScheduleView } from '@exed/core'
import { exactNumber } from '@exed/core/json'
import { plural } from '@exed/core/text'

export { exactNumber, isContainer, parseExact, stringifyExact } from '@exed/core/json'
export { hostsLeftUndone, hostsOf, isFailure, outcomeOn, Status, statusWord } from '@exed/core/status'
export { plural }

/** Puts web2 before web10. */
export const byName = (a: string, b: string) =>
  (collator ??= new Intl.Collator('en', { numeric: true })).compare(a, b)
let collator: Intl.Collator | undefined

/** Writes names that differ in one number as ranges: web1.dc2, web2.dc2, web3.dc2 as web[1-3].dc2. */
export function foldHosts(hosts: readonly string[]): string {
  if (hosts.length === 1) return hosts[0]!
  const readings = hosts.toSorted(byName).map((host) => [
    { key: host, digits: '' },
    ...[...host.matchAll(/\d{1,9}/g)].map(({ 0: digits, index }) => ({
      key: `${host.slice(0, index)}\0${host.slice(index + digits.length)}`,
      digits,
    })),
  ])
  const sizes = new Map<string, number>()
  for (const { key } of readings.flat()) sizes.set(key, (sizes.get(key) ?? 0) + 1)
  const families = new Map<string, string[]>()
  for (const ways of readings) {
    const { key, digits } = ways.reduce((best, way) =>
      sizes.get(way.key)! >= sizes.get(best.key)! ? way : best,
    )
    if (!families.get(key)?.push(digits)) families.set(key, [digits])
  }
  return [...families]
    .map(([key, numbers]) =>
      key.replace('\0', () => (numbers.length > 1 ? `[${ranges(numbers)}]` : numbers[0]!)),
    )
    .join(', ')
}

function ranges(numbers: string[]): string {
  const runs: string[][] = []
  for (const digits of numbers) {
    const last = runs.at(-1)?.at(-1)
    if (last !== undefined && String(Number(last) + 1).padStart(last.length, '0') === digits)
      runs.at(-1)!.push(digits)
    else runs.push([digits])
  }
  return runs.map((run) => (run.length > 1 ? `${run[0]}-${run.at(-1)}` : run[0])).join(',')
}

/** What a job is about, in a few words. */
export function subjectOf({ operate_args: args }: Pick<Job, 'operate_args'>): string {
  const state = typeof args.state === 'number' ? ['started', 'stopped', 'restarted'][args.state] : args.state
  const parts = [
    args.cmd,
    args.role,
    args.playbook,
    args.module,
    args.name,
    state,
    args.tasktype,
    args.taskname,
    args.appname,
    args.runbook,
  ]
  return [...parts, args.rollback && 'rollback', args.revision, args.check && '(dry run)']
    .filter((part) => typeof part === 'string')
    .join(' ')
}

/** Empty if the job is no dry run, or could judge all its steps. */
export function unjudgedText({ unjudged, unjudged_steps: names = [] }: Job): string {
  if (!unjudged) return ''
  const first = [...names.slice(0, 5), ...(names.length > 5 ? ['…'] : [])].join(', ')
  return `check mode could not judge ${plural(unjudged, 'step')}: ${first}`
}

/** The approval that a runbook's run waits at. */
export const gateOf = ({ steps }: Job) =>
  steps?.find(({ phase, approve }) => approve && phase === 'awaiting_approval')

/** A runbook's inputs as one object's schema. */
export function inputsSchema({
  inputs = {},
}: RunbookView): Required<Pick<Schema, 'properties' | 'required'>> {
  const required = Object.keys(inputs).filter(
    (name) => !('default' in inputs[name]!) && !inputs[name]!.optional,
  )
  return { properties: inputs as Record<string, Schema>, required }
}

/** What came of a schedule's last firing: how its job went, if it made one that is still kept. */
export const lastOutcome = ({ outcome, phase }: NonNullable<ScheduleView['last_run']>) =>
  outcome === 'started' ? (phase ?? outcome) : outcome

export const shortId = (jid: string) => jid.slice(0, 8)

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`
  if (ms < 60_000) return `${(ms / 1000).toFixed(1).replace('.0', '')} s`
  const minutes = Math.floor(ms / 60_000)
  return minutes < 60
    ? `${minutes} min ${Math.floor(ms / 1000) % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}

export interface Schema {
  type?: string | string[]
  title?: string
  enum?: unknown[]
  const?: unknown
  anyOf?: Schema[]
  oneOf?: Schema[]
  items?: Schema
  properties?: Record<string, Schema>
  required?: string[]
  default?: unknown
  description?: string
  secret?: boolean
  /** For a runbook's input: the pattern of the hosts among which it is a choice. */
  hosts?: string
  /** The other keywords of an input. */
  patterns?: boolean
  optional?: boolean
  multiline?: boolean
  choices?: object
  choices_error?: string
  examples?: unknown[]
}

/** The forms that a value may take, each with one type at most. */
function formsOf(schema: Schema): Schema[] {
  const forms = schema.anyOf ?? schema.oneOf
  if (forms) return forms.flatMap((form) => formsOf({ type: schema.type, items: schema.items, ...form }))
  if (schema.const !== undefined) return [{ enum: [schema.const] }]
  return Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : [schema]
}

/** All the values that a schema takes, if it lists them. */
export function choicesOf(schema: Schema): unknown[] | undefined {
  const forms = formsOf(schema)
  return forms.every((form) => form.enum) ? forms.flatMap((form) => form.enum) : undefined
}

/** How a choice is shown and typed. A text has quotes if a number or a truth value among them is spelt like it. */
export function choiceText(choice: unknown, choices: unknown[] = []): string {
  const hasTwin = choices.some((other) => typeof other !== 'string' && String(other) === choice)
  return hasTwin ? JSON.stringify(choice) : String(choice)
}

/** Gives typed text the type that a schema asks for. What fits none stays text, for the server to judge. */
export function fromText(text: string, schema: Schema = {}): unknown {
  const word = text.trim()
  for (const { type, enum: choices, items } of formsOf(schema)) {
    if (choices) {
      const named = (name: string) => choices.filter((choice) => choiceText(choice, choices) === name)
      const found = [...named(text), ...named(word)]
      if (found.length > 0) return found[0]
      continue
    }
    if (type === 'number' && /^-?(0|[1-9]\d*)\.\d+$/.test(word)) return exactNumber(word)
    if ((type === 'integer' || type === 'number') && /^-?\d+(\.\d+)?$/.test(word)) return Number(word)
    if (type === 'boolean' && /^(true|false|yes|no)$/i.test(word)) return /^(true|yes)$/i.test(word)
    if (type === 'array') return itemsIn(text).map((item) => fromText(item, items))
  }
  return text
}

/** The items of a list that is typed with commas. */
export const itemsIn = (text: string) => text.split(',').flatMap((item) => item.trim() || [])

/** A schedule's times, from the one text in which people type either kind. */
export const timesOf = (text: string) => (/FREQ=/i.test(text) ? { rrule: text } : { cron: text })
