// A runbook, as its file has it.
import { isContainer, type OperationName, type StepView } from '@exed/core'
import type { AwxTemplate, Progress, StepPlan } from '@exed/store'

export type Fields = Record<string, unknown>
export type Path = (string | number)[]

export const VARIABLE_FIELDS = ['extra_vars', 'secret_vars', 'env', 'args', 'inputs']

export type ChoiceSource = { tags: string } | { file: string } | { program: string }

/** A JSON Schema, with some more keywords. */
export interface Input extends Fields {
  secret?: boolean
  /** The pattern of the hosts among which it is a choice. */
  hosts?: string
  /** With `hosts`: it may be a group or a pattern. */
  patterns?: boolean
  optional?: boolean
  choices?: ChoiceSource
  /** The name under which all the run's playbooks get it. */
  variable?: string
  /** It is a map of more such variables. */
  variables?: boolean
}

type Outlined = 'name' | 'section' | 'stage' | 'after' | 'join' | 'approve' | 'wait' | 'refresh'

export interface Step extends Pick<StepView, Outlined> {
  operate?: OperationName
  request?: Fields
  repeat_on_retry?: boolean
  retries?: number
  /** These two in seconds. */
  delay?: number
  timeout?: number
  stats_as_vars?: boolean
  fresh_hosts?: boolean
  vars?: Fields
  hand_down?: StepPlan['handsDown']
  /** Where it stands in the file. */
  path: Path
}

export interface DeclaredSchedule {
  title?: string
  cron?: string
  rrule?: string
  tz?: string
  paused?: boolean
  inputs?: Fields
  check?: boolean
  diff?: boolean
  credentials?: string[]
  on_conflict?: 'reject' | 'queue'
}

export interface Runbook {
  title?: string
  awx_id?: number
  awx?: Partial<Omit<AwxTemplate, 'id' | 'name'>>
  extra_vars?: Fields
  notify?: Progress['notify']
  schedules?: Record<string, DeclaredSchedule>
  description: string
  inputs: Record<string, Input>
  /** Of all sections, in order. */
  steps: Step[]
}

/** Copies data. `change` may give something else for any value in it, which is then not looked into. */
export function mapValues(
  value: unknown,
  change: (value: unknown, path: Path) => unknown,
  path: Path = [],
): unknown {
  const changed = change(value, path)
  if (changed !== undefined) return changed
  if (Array.isArray(value)) return value.map((item, index) => mapValues(item, change, [...path, index]))
  if (!isContainer(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, mapValues(item, change, [...path, key])]),
  )
}

/** Only a variable keeps the spelling of its number, as in a body. */
export function withPlainNumbers<T>(data: T, isVariable: (path: Path) => boolean = () => false): T {
  return mapValues(data, (value, path) =>
    value instanceof Number && !isVariable(path) ? value.valueOf() : undefined,
  ) as T
}

export const valueAt = (data: unknown, path: Path) =>
  path.reduce((outer, key) => (outer as Fields | undefined)?.[key], data)
