// Keeps the stored schedules in line with those that runbooks' files declare.
import { auditFacts, describeJob } from '@exed/admission'
import { DEFAULT_PROJECT, messageOf, stringifyExact } from '@exed/core'
import { repeat } from '@exed/core/service'
import type { Project } from '@exed/projects'
import { type Declarations, ScheduleFinder } from '@exed/runbooks'
import type { Runtime } from '@exed/runtime'
import { sealWork } from '@exed/secrets'
import { type FoundSchedule, isOutage, readTimes, type Schedule, type Store } from '@exed/store'

const LOOK_MS = 3000
/** Redis may have lost them, or another API may have had older files. */
const COMPARE_MS = 60_000

type Declared = Declarations['schedules'][number]

const isDeclaredIn = (project: Project, { declared, work }: Schedule) =>
  declared !== undefined && (work.project ?? DEFAULT_PROJECT) === project.name

/** What the file has a say in. */
const essenceOf = ({ cron, rrule, tz, declared, work: { params, options, pool, onConflict } }: Schedule) =>
  stringifyExact([cron, rrule, tz, declared, params, options, pool, onConflict])

async function scheduleOf(
  runtime: Runtime,
  project: Project,
  given: Declared,
  earlier?: Schedule,
): Promise<Schedule> {
  const { name, title: _, cron, rrule, tz, paused = false, ...request } = given
  return {
    name,
    ...(await readTimes({ cron, rrule, tz }, earlier)),
    targets: [],
    work: sealWork(runtime, describeJob(runtime, 'runbook', { ...request, project: project.name })),
    owner: `runbook:${given.runbook}`,
    // Each other project says for itself whose steps it takes.
    projects: 'all',
    paused: earlier?.declared?.paused === paused ? earlier.paused : paused,
    declared: { paused },
  }
}

/** Returns the function that stops it. */
export function followDeclaredSchedules(runtime: Runtime, store: Store): () => void {
  const { log, projects } = runtime
  const known = new WeakMap<
    Project,
    { finder: ScheduleFinder; stored?: string; at: number; restsUntil?: number }
  >()
  const complaints = new Map<string, string>()

  function complain(subject: string, error: unknown): void {
    if (isOutage(error)) throw error
    if (complaints.get(subject) !== messageOf(error)) log.warn(`${subject}: ${messageOf(error)}`)
    complaints.set(subject, messageOf(error))
  }

  function record({ name, owner, work }: Schedule, action: string, outcome: string): void {
    store.audit.record({ ...auditFacts({ ...work, actor: owner, schedule: name }), action, outcome })
  }

  async function put(project: Project, given: Declared, earlier?: FoundSchedule): Promise<void> {
    if (earlier && !isDeclaredIn(project, earlier.schedule)) throw new Error('another schedule has its name')
    const schedule = await scheduleOf(runtime, project, given, earlier?.schedule)
    if (earlier && essenceOf(earlier.schedule) === essenceOf(schedule)) return
    if (await store.schedules.put(schedule, earlier))
      record(schedule, 'schedule', earlier ? 'replaced' : 'created')
  }

  async function align(project: Project, { schedules, broken }: Declarations): Promise<void> {
    const stored = new Map((await store.schedules.all()).map((found) => [found.schedule.name, found]))
    for (const given of schedules) {
      await put(project, given, stored.get(given.name)).then(
        () => stored.delete(given.name),
        (error: unknown) => complain(`the schedule ${given.name} is not kept`, error),
      )
    }
    for (const found of stored.values()) {
      const { schedule } = found
      // Those of a broken file stay, so that their firings fail and say why.
      if (!isDeclaredIn(project, schedule) || broken.includes(schedule.work.params.runbook as string))
        continue
      if (await store.schedules.remove(found)) record(schedule, 'unschedule', 'deleted')
    }
  }

  async function follow(project: Project): Promise<void> {
    const state = known.get(project) ?? { finder: new ScheduleFinder(runtime, project), at: 0 }
    known.set(project, state)
    if (performance.now() < (state.restsUntil ?? 0)) return
    const declarations = await state.finder.find().catch((error: unknown) => {
      state.restsUntil = performance.now() + COMPARE_MS
      complain(`the schedules of the project ${project.name} cannot be read`, error)
    })
    if (!declarations) return
    const text = stringifyExact(declarations)
    const isDue = declarations.schedules.length > 0 && performance.now() - state.at > COMPARE_MS
    if (text === state.stored && !isDue) return
    await align(project, declarations)
    Object.assign(state, { stored: text, at: performance.now() })
  }

  return repeat(LOOK_MS, log, async () => {
    for (const project of projects.inUse) await follow(project)
  })
}
