// A tool for each runbook that the caller may run.
import { createHash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { may, subjectsAllowed } from '@exed/access'
import { inputsSchema } from '@exed/client/format'
import {
  DEFAULT_PROJECT,
  isContainer,
  type OperationName,
  operationNamed,
  postSchema,
  type RunbookView,
} from '@exed/core'
import { pacer } from '@exed/core/timing'
import { approvalNote } from './operations.js'
import { readWait, reportNew, WAIT } from './report.js'
import { portable, portableFields } from './schemas.js'
import type { Offer, Visit } from './tool.js'

const PREFIX = 'runbook_'
const HASHED = /__[\da-f]{8}$/
const HASHED_STEM = 54
/** For how long one project's files may keep the others' tools from being listed. */
const LONGEST_LISTING_MS = 15_000

type Step = { operate?: OperationName; request?: Record<string, unknown>; parallel?: Step[] }

const { check, diff, on_conflict } = portableFields(postSchema('runbook').properties)

function operationsOf({ steps = [], on_failure = [], always = [] }: RunbookView): Step[] {
  return ([...steps, ...on_failure, ...always] as Step[])
    .flatMap((step) => step.parallel ?? step)
    .filter(({ operate }) => operate)
}

/** A target that is an input is the caller's to choose. */
async function hasOwnTargets(visit: Visit, project: string, runbook: RunbookView): Promise<boolean> {
  // Behind a refresh there may be hosts that nobody knows yet.
  if (runbook.steps?.some(({ refresh }) => refresh)) return true
  for (const { request } of operationsOf(runbook)) {
    if (!request!.targets || request!.project) continue
    const targets = [request!.targets].flat()
    if (!targets.some(isContainer) && !(await visit.mayTarget(project, targets as string[]))) return false
  }
  return true
}

function runbookTool(visit: Visit, project: string, runbook: RunbookView, name: string): Offer {
  const { properties, required } = inputsSchema(runbook)
  const inputs = Object.entries(properties).map(([input, declared]) => {
    const {
      hosts,
      patterns,
      choices,
      secret: _,
      optional: __,
      multiline: ___,
      choices_error: ____,
      ...schema
    } = declared
    const description = [
      schema.description,
      hosts && `${patterns ? 'A host, group or pattern within' : 'Among the hosts of'} "${hosts}"`,
      choices && !schema.enum && !schema.items?.enum && 'One of a list, which a refusal names',
    ]
      .filter(Boolean)
      .join('. ')
    return [input, portable({ ...schema, description })]
  })
  const changes = operationsOf(runbook).some(({ operate, request }) =>
    operationNamed(operate!).changes(request!),
  )
  return {
    name,
    description: `${runbook.description || runbook.title || runbook.name} (the runbook ${runbook.name} of the project ${project}).${approvalNote(visit, true)}`,
    properties: {
      inputs: {
        type: 'object',
        ...(inputs.length > 0 && { properties: Object.fromEntries(inputs), required }),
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

const mayRunAny = ({ principal }: Visit) =>
  may(principal, { role: 'operator' }) && subjectsAllowed(principal.allow, 'runbook')?.length !== 0

async function toolsFor(visit: Visit, project: string, runbooks: RunbookView[]): Promise<Offer[]> {
  const [tools, pace] = [[] as Offer[], pacer()]
  for (const runbook of runbooks) {
    const work = { operate: 'runbook' as const, params: { runbook: runbook.name } }
    if (!runbook.error && may(visit.principal, { work }) && (await hasOwnTargets(visit, project, runbook)))
      tools.push(runbookTool(visit, project, runbook, toolName(project, runbook.name)))
    await pace()
  }
  return tools
}

/** A project that is down or slow must not take the others' tools with it. */
export async function runbookTools(visit: Visit): Promise<Offer[]> {
  if (!mayRunAny(visit)) return []
  const ended = new AbortController()
  const late = sleep(LONGEST_LISTING_MS, [], { signal: ended.signal }).catch(() => [])
  const toolsOf = async (project: string) =>
    (await visit.isReady(project)) ? toolsFor(visit, project, await visit.clientFor(project).runbooks()) : []
  const lists = await Promise.all(
    visit.projects.map((project) => Promise.race([toolsOf(project).catch(() => []), late])),
  )
  ended.abort()
  return lists.flat()
}

/** It looks only at the project that the name tells of. Throws if that project is down. */
export async function runbookToolNamed(visit: Visit, name: string): Promise<Offer | undefined> {
  if (!mayRunAny(visit)) return undefined
  const isHashed = HASHED.test(name)
  const stemOf = (project: string) => (isHashed ? cut(prefixOf(project)) : prefixOf(project))
  const projects = visit.projects
    .filter((project) => name.startsWith(stemOf(project)))
    .toSorted((a, b) => prefixOf(b).length - prefixOf(a).length)
  for (const project of projects) {
    const [client, rest] = [visit.clientFor(project), name.slice(prefixOf(project).length)]
    if (!isHashed && (!rest || toolName(project, rest) !== name)) continue
    const runbooks = isHashed ? await client.runbooks() : [await client.runbook(rest).catch(unlessMissing)]
    const meant = runbooks.find((runbook) => runbook && toolName(project, runbook.name) === name)
    if (meant) return (await toolsFor(visit, project, [meant]))[0]
  }
  return undefined
}

function unlessMissing(error: { code?: string }): undefined {
  if (error.code !== 'no_such_runbook') throw error
}

const prefixOf = (project: string) => PREFIX + (project === DEFAULT_PROJECT ? '' : `${project}__`)
const cut = (plain: string) => plain.replaceAll('.', '-').slice(0, HASHED_STEM)

/** Models' APIs take no dot, and no more than 64 characters. No two runbooks may come to one name. */
function toolName(project: string, runbook: string): string {
  const plain = prefixOf(project) + runbook
  if (/^[\w-]{1,64}$/.test(plain) && [project, runbook].every((name) => !/__|^_|_$/.test(name))) return plain
  const hash = createHash('sha256').update(`${project}/${runbook}`).digest('hex').slice(0, 8)
  return `${cut(plain)}__${hash}`
}
