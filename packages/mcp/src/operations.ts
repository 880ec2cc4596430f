// A tool for each operation and each runbook that the caller may run.
import { createHash } from 'node:crypto'
import { inputsSchema } from '@exed/client/format'
import {
  DEFAULT_PROJECT,
  isContainer,
  operationNamed,
  postSchema,
  type RunbookView,
  STEP_OPERATIONS,
  type StepOperation,
} from '@exed/core'
import { hasRole, isAllowed } from '@exed/runtime'
import { readWait, reportNew, WAIT } from './report.js'
import type { Offer, Visit } from './tool.js'

export const RUNBOOK_PREFIX = 'runbook_'
/** Secrets should not pass through a model, and the rest would only fill its context. */
const NOT_OFFERED = ['secret_vars', 'become_password', 'notify', 'executor', 'verbosity']

type Step = { operate?: StepOperation; request?: Record<string, unknown>; parallel?: Step[] }

const approvalNote = ({ principal }: Visit, changes: boolean) =>
  changes && principal.needs_approval ? ' It waits until a person approves it.' : ''

export function operationTools(visit: Visit): Offer[] {
  const { principal } = visit
  return STEP_OPERATIONS.flatMap((name): Offer[] => {
    const rules = principal.allow?.filter((rule) => rule.split(':')[0] === name)
    if (!hasRole(principal, 'operator') || rules?.length === 0) return []
    const { summary, subject, ...operation } = operationNamed(name)
    const { properties, required } = postSchema(name)
    const changes = operation.changes({})
    const subjects = rules?.includes(name)
      ? undefined
      : rules?.map((rule) => JSON.stringify(rule.slice(name.length + 1)))
    const confinement = subjects ? ` Only ${subject} ${subjects.join(' or ')} is allowed.` : ''
    return [
      {
        name,
        description: `${summary}.${confinement}${approvalNote(visit, changes)}`,
        properties: {
          ...Object.fromEntries(Object.entries(properties).filter(([field]) => !NOT_OFFERED.includes(field))),
          wait: WAIT,
        },
        required,
        changes,
        async call({ wait, ...body }) {
          const seconds = readWait(wait)
          return reportNew(visit, await visit.clientFor().submit(name, body as never), seconds)
        },
      },
    ]
  })
}

function operationsOf({ steps = [], on_failure = [], always = [] }: RunbookView): Step[] {
  return ([...steps, ...on_failure, ...always] as Step[])
    .flatMap((step) => step.parallel ?? step)
    .filter(({ operate }) => operate)
}

/** A target that is an input is the caller's to choose. */
async function isWithinReach(visit: Visit, project: string, runbook: RunbookView): Promise<boolean> {
  for (const { request } of operationsOf(runbook)) {
    const targets = [request!.targets].flat()
    if (!targets.some(isContainer) && !(await visit.mayReach(project, targets as string[]))) return false
  }
  return true
}

function runbookTool(visit: Visit, project: string, runbook: RunbookView, name: string): Offer {
  const { properties, required } = inputsSchema(runbook)
  const inputs = Object.entries(properties).map(([input, declared]) => {
    const { hosts, secret: _, ...schema } = declared
    const description = [schema.description, hosts && `Among the hosts of "${hosts}"`]
      .filter(Boolean)
      .join('. ')
    return [input, { ...schema, description: description || undefined }]
  })
  const { check, diff, on_conflict } = postSchema('runbook').properties as Record<string, object>
  const changes = operationsOf(runbook).some(({ operate, request }) =>
    operationNamed(operate!).changes(request!),
  )
  return {
    name,
    description: `${runbook.description || runbook.name} (the runbook ${runbook.name} of the project ${project}).${approvalNote(visit, true)}`,
    properties: {
      inputs: {
        type: 'object',
        properties: Object.fromEntries(inputs),
        required,
        additionalProperties: false,
      },
      check: check!,
      diff: diff!,
      on_conflict: on_conflict!,
      wait: WAIT,
    },
    required: required.length > 0 ? ['inputs'] : [],
    changes,
    async call({ wait, ...body }) {
      const seconds = readWait(wait)
      const request = { ...body, runbook: runbook.name, project }
      return reportNew(visit, await visit.clientFor().submit('runbook', request), seconds)
    },
  }
}

export async function runbookTools(visit: Visit): Promise<Offer[]> {
  const { principal } = visit
  if (!hasRole(principal, 'operator') || principal.allow?.every((rule) => !rule.startsWith('runbook')))
    return []
  const tools = new Map<string, Offer>()
  for (const { name: project } of await visit.clientFor().projects()) {
    // One project that is down must not take the others' tools with it.
    for (const runbook of await visit
      .clientFor(project)
      .runbooks()
      .catch(() => [])) {
      if (runbook.error || !isAllowed(principal, { operate: 'runbook', params: { runbook: runbook.name } }))
        continue
      const name = toolName(project, runbook.name)
      if (await isWithinReach(visit, project, runbook))
        tools.set(name, runbookTool(visit, project, runbook, name))
    }
  }
  return [...tools.values()]
}

/** Models' APIs take no dot, and no more than 64 characters. No two runbooks may come to one name. */
function toolName(project: string, runbook: string): string {
  const plain = `${RUNBOOK_PREFIX}${project === DEFAULT_PROJECT ? '' : `${project}__`}${runbook}`
  if (/^[\w-]{1,64}$/.test(plain) && [project, runbook].every((name) => !/__|^_|_$/.test(name))) return plain
  const hash = createHash('sha256').update(`${project}/${runbook}`).digest('hex').slice(0, 8)
  return `${plain.replaceAll('.', '-').slice(0, 54)}__${hash}`
}
