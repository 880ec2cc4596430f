// What a run keeps of its runbook's steps.
import type { Principal } from '@exed/core'
import { outlineOf, type Progress, type StepPlan, type StepProgress } from '@exed/store'
import type { Runbook, Step } from '../runbook.js'
import { variablesFor } from '../variables.js'

type Planned = StepPlan & Parameters<typeof outlineOf>[0]

/** As Ansible's. */
const DELAY_SECONDS = 5

export function planOf(step: Step): Planned {
  const { repeat_on_retry, retries, delay = DELAY_SECONDS, timeout, stats_as_vars, hand_down = [] } = step
  const handsStats = step.operate === 'runbook' && stats_as_vars && !hand_down.includes('stats')
  const handsDown = handsStats ? ['stats' as const, ...hand_down] : hand_down
  return {
    ...outlineOf(step),
    repeatsOnRetry: repeat_on_retry,
    ...(retries && { retries, delay }),
    timeout,
    takesStats: stats_as_vars,
    refreshesFirst: step.fresh_hosts,
    ...(handsDown.length > 0 && { handsDown }),
  }
}

/** What holds for every try of a step, unlike its hosts, which a late one finds anew. */
const LASTING = [
  'repeatsOnRetry',
  'isLate',
  'refreshesFirst',
  'isApart',
  'commit',
  'fleet',
  'retries',
  'delay',
  'timeout',
  'takesStats',
  'handsDown',
  'inner',
] as const

/** The step before anything has happened to it. */
export function unbegun(step: Planned): StepProgress {
  const { hosts, reach, isLate, isApart, inner } = step
  return {
    ...outlineOf(step),
    phase: 'pending',
    jid: null,
    ...(isLate ? { hosts: [] } : { hosts, reach }),
    // A runbook's own steps find their hosts.
    lacks: isLate && !inner ? 'hosts' : isApart ? 'locks' : undefined,
    ...(Object.fromEntries(LASTING.map((field) => [field, step[field]])) as Pick<
      StepPlan,
      (typeof LASTING)[number]
    >),
  }
}

const NEWER_KEYS = [
  'after',
  'wait',
  'refresh',
  'retries',
  'timeout',
  'stats_as_vars',
  'vars',
  'fresh_hosts',
] as const

const needsExtension = (step: Step) =>
  step.operate === 'runbook' ||
  step.request?.project !== undefined ||
  NEWER_KEYS.some((key) => step[key] !== undefined)

/** Undefined for a run that any release with runbooks can move on. */
export function extensionFor(
  runbook: Runbook,
  { name, hosts }: Principal,
  isNestedOrOfAwx: boolean,
): Progress['extension'] {
  const { steps, inputs } = runbook
  const bounds = Object.entries(inputs).flatMap(([input, declared]) =>
    declared.patterns ? [[input, declared.hosts!] as const] : [],
  )
  const isNeeded =
    isNestedOrOfAwx ||
    variablesFor(runbook) !== undefined ||
    bounds.length > 0 ||
    steps.some(needsExtension) ||
    Object.values(inputs).some(({ optional }) => optional)
  return isNeeded ? { starter: { name, hosts }, bounds: Object.fromEntries(bounds) } : undefined
}
