// The steps of a file, each with its place in the order.
import { checkAuthorsVariables, messageOf, parseDuration, STEP_CONDITIONS, STEP_SECTIONS } from '@exed/core'
import { FieldError, suggestion } from '@exed/validation'
import { AnyStep, checker } from './checker.js'
import { parentsOf } from '../graph.js'
import { referencesOf } from '../references.js'
import type { Fields, Path, Step } from '../runbook.js'
import { parallelStep, STEP_KINDS } from './schema.js'

const LONGEST_SECONDS = 365 * 86_400
const TAKES_VARIABLES = ['playbook', 'deploy', 'runbook']

const checkGroup = checker(parallelStep(AnyStep))
const CHECKS = Object.entries(STEP_KINDS).map(([kind, schema]) => [kind, checker(schema)] as const)

/** One entry of a list: a step, or a group of them. */
interface Item extends Pick<Step, 'section' | 'path' | 'after' | 'join'> {
  name?: string
  steps: Step[]
}

export function stepsOf(file: Fields): Step[] {
  const items = STEP_SECTIONS.flatMap((section) =>
    ((file[section] ?? []) as Fields[]).map((written, index) => ({ written, section, index })),
  ).map(({ written, section, index }, stage) => itemOf(written, { section, stage, path: [section, index] }))
  const steps = items.flatMap((item) => item.steps)
  if (!steps.some(({ operate }) => operate))
    throw new FieldError('none of its steps is an operation', ['steps'])
  const twin = steps.find(({ name }, index) => steps.findIndex((other) => other.name === name) < index)
  if (twin) throw new FieldError(`another step has the name ${twin.name}`, [...twin.path, 'name'])
  if (items.some(({ after }) => after)) layOutAsGraph(items)
  return steps
}

function itemOf(written: Fields, place: Pick<Step, 'section' | 'stage' | 'path'>): Item {
  const { section, path } = place
  const steps = 'parallel' in written ? membersOf(written, place) : [stepOf(written, place)]
  const { name, after, join } = written as Partial<Step>
  if (after && section !== 'steps')
    throw new FieldError(`the steps of ${section} run in order, and take no "after"`, [...path, 'after'])
  if (join && !after) throw new FieldError('"join" needs "after"', [...path, 'join'])
  return { name, section, path, after, join, steps }
}

function membersOf(group: Fields, place: Pick<Step, 'section' | 'stage' | 'path'>): Step[] {
  checkGroup(group, place.path)
  return (group.parallel as Fields[]).map((member, at) => {
    const path = [...place.path, 'parallel', at]
    if (['approve', 'parallel', 'wait', 'refresh'].some((kind) => kind in member))
      throw new FieldError('only operations can run in parallel', path)
    if ('after' in member || 'join' in member)
      throw new FieldError('"after" and "join" go beside "parallel", and hold for all its steps', path)
    return stepOf(member, { ...place, path })
  })
}

function stepOf(written: Fields, place: Pick<Step, 'section' | 'stage' | 'path'>): Step {
  const { section, path } = place
  const [, check] = CHECKS.find(
    ([kind]) => kind === 'operate' || (kind in written && !('operate' in written)),
  )!
  check(written, path)
  const step = { ...(written as Partial<Step> & Pick<Step, 'name'>), ...place }
  if (step.approve && section === 'always')
    throw new FieldError('"always" also runs after a cancel, and so cannot wait for an approval', path)
  if (step.delay !== undefined && step.retries === undefined)
    throw new FieldError('"delay" needs "retries"; to pause, use a step with "wait"', [...path, 'delay'])
  if (step.stats_as_vars && !TAKES_VARIABLES.includes(step.operate!))
    throw new FieldError(`stats_as_vars is for ${TAKES_VARIABLES.join(', ')}`, [...path, 'stats_as_vars'])
  if (step.vars) checkVars(step)
  if (step.hand_down && step.operate !== 'runbook')
    throw new FieldError('hand_down is for a step that is a runbook', [...path, 'hand_down'])
  for (const key of ['wait', 'delay', 'timeout'] as const)
    if (key in step) step[key] = secondsOf(written[key] as number | string, [...path, key])
  return step
}

function checkVars({ operate, vars = {}, path }: Step): void {
  try {
    if (operate !== 'playbook') throw new Error('vars is for a playbook')
    if (referencesOf(vars).length > 0)
      throw new Error('vars is evaluated, and so takes no input or stat; put that in extra_vars')
    checkAuthorsVariables('vars', vars)
  } catch (error) {
    throw new FieldError(messageOf(error), [...path, 'vars'])
  }
}

function secondsOf(written: number | string, path: Path): number {
  const seconds = typeof written === 'number' ? written : parseDuration(written)
  const least = path.at(-1) === 'timeout' ? 1 : 0
  if (seconds !== undefined && seconds >= least && seconds <= LONGEST_SECONDS) return seconds
  throw new FieldError(
    `${path.at(-1)} must be seconds or a time such as 10m, from ${least} s to 365d, got ${JSON.stringify(written)}`,
    path,
  )
}

/** Has each of `steps` name all that it follows, and makes its depth its stage. */
function layOutAsGraph(items: Item[]): void {
  const own = items.filter(({ section }) => section === 'steps')
  const namesIn = ({ steps }: Item) => steps.map(({ name }) => name)
  const meanings = new Map<string, readonly string[]>([
    ...own.flatMap((item) => (item.name === undefined ? [] : [[item.name, namesIn(item)] as const])),
    ...own.flatMap(namesIn).map((name) => [name, [name]] as const),
  ])
  function resolved({ after, path }: Item, before?: Item): Step['after'] {
    if (!after) return before ? { success: namesIn(before) } : {}
    const lists = STEP_CONDITIONS.filter((condition) => after[condition]?.length).map((condition) => [
      condition,
      after[condition]!.flatMap((name, at) => {
        if (meanings.has(name)) return meanings.get(name)!
        const why = `it follows "${name}", but none of steps has that name${suggestion(name, [...meanings.keys()])}`
        throw new FieldError(why, [...path, 'after', condition, at])
      }),
    ])
    return Object.fromEntries(lists) as Step['after']
  }
  for (const [index, item] of own.entries()) {
    const edges = { after: resolved(item, own[index - 1]), join: item.join }
    for (const step of item.steps) Object.assign(step, edges)
  }

  const depths = depthsOf(own)
  for (const step of own.flatMap(({ steps }) => steps)) step.stage = depths.get(step.name)!
  const beyond = Math.max(...depths.values()) + 1
  for (const [index, { steps }] of items.slice(own.length).entries())
    for (const step of steps) step.stage = beyond + index
}

function depthsOf(items: Item[]): Map<string, number> {
  const byName = new Map(items.flatMap((item) => item.steps.map((step) => [step.name, { step, item }])))
  const depths = new Map<string, number>()
  function depthOf(name: string, followers: string[]): number {
    if (followers.includes(name)) {
      const circle = [...followers.slice(followers.indexOf(name)), name]
      const { path } = circle.map((one) => byName.get(one)!.item).find(({ after }) => after)!
      throw new FieldError(`the steps go in a circle: ${circle.join(' follows ')}`, [...path, 'after'])
    }
    if (!depths.has(name)) {
      const above = parentsOf(byName.get(name)!.step).map((parent) => depthOf(parent, [...followers, name]))
      depths.set(name, Math.max(-1, ...above) + 1)
    }
    return depths.get(name)!
  }
  for (const name of byName.keys()) depthOf(name, [])
  return depths
}
