// How a schedule is stored, so that a release that would misread it never fires it.
import { isRunbook } from '@exed/core/work'
import { plainCron } from '../../schedules/cron.js'
import type { Schedule } from '../../schedules/schedule.js'
import { requiredBy } from '../features.js'
import { decodeRequest, encodeRequest, needsProjects, type StoredRequest } from './requests.js'

/**
 * Each names a set of schedules, and the queue in which their clocks run. Formats 1 and 2 know only the
 * first, and format 3 those before `features`. The `newer` ones are for rules and declared schedules, which no release up to that of `features` knows.
 * The paused ones have no queue.
 */
export const SCHEDULE_SETS = {
  plain: 'schedules',
  projects: 'schedules+3',
  runbooks: 'schedules+runbooks',
  paused: 'schedules:paused',
  features: 'schedules+4',
  newer: 'schedules+5',
  newerOfProjects: 'schedules+5+projects',
  newerPaused: 'schedules+5:paused',
}

export const hasClocks = (set: string) => !set.endsWith(':paused')

const isNewer = ({ cron, declared }: Schedule) => cron === undefined || declared !== undefined

/** In place of the targets, for an older worker that has a firing from before the schedule was replaced. */
const NO_TARGETS = ['(for-a-newer-EXEd)']

type Stored = Omit<Schedule, 'work'> & { work: StoredRequest; written?: string; projectTargets?: string[] }

/** An earlier release looks only at the request, so that is stored with what the steps require. */
const allRequiredBy = ({ work, stepsRequire = [] }: Schedule) => [...requiredBy(work), ...stepsRequire]

export function setOf(schedule: Schedule): string {
  const { work, paused } = schedule
  if (isNewer(schedule)) {
    if (paused) return SCHEDULE_SETS.newerPaused
    return needsProjects(work) ? SCHEDULE_SETS.newerOfProjects : SCHEDULE_SETS.newer
  }
  if (paused) return SCHEDULE_SETS.paused
  if (allRequiredBy(schedule).length > 0) return SCHEDULE_SETS.features
  if (needsProjects(work)) return SCHEDULE_SETS.projects
  return isRunbook(work) ? SCHEDULE_SETS.runbooks : SCHEDULE_SETS.plain
}

/** The queues that a worker serves from its start, and those that are worth a connection only once they have a schedule. */
export function clockQueues(hasProjects: boolean, features: string[]) {
  return {
    always: [SCHEDULE_SETS.plain, ...(hasProjects ? [SCHEDULE_SETS.projects] : [])],
    onDemand: [
      SCHEDULE_SETS.runbooks,
      SCHEDULE_SETS.newer,
      ...(hasProjects ? [SCHEDULE_SETS.newerOfProjects] : []),
      ...(features.length > 0 ? [SCHEDULE_SETS.features] : []),
    ],
  }
}

export function encodeSchedule(schedule: Schedule): string {
  const { cron, targets, work } = schedule
  // An earlier release that is asked for it by name finds no request, and so can neither run nor resume it.
  if (isNewer(schedule))
    return JSON.stringify({ newer: { ...schedule, work: encodeRequest(work, allRequiredBy(schedule)) } })
  const isPlain = setOf(schedule) === SCHEDULE_SETS.plain
  return JSON.stringify({
    ...schedule,
    // In the form that every release can read.
    cron: plainCron(cron!),
    written: cron,
    ...(!isPlain && { targets: NO_TARGETS, projectTargets: targets }),
    work: encodeRequest(work, allRequiredBy(schedule)),
  } satisfies Stored)
}

export function decodeSchedule(definition: string): Schedule {
  const stored = JSON.parse(definition) as Stored & { newer?: Stored }
  const { written, projectTargets, cron, targets, work, ...schedule } = stored.newer ?? stored
  const requires = work.requires?.filter((feature) => !schedule.stepsRequire?.includes(feature))
  const request = decodeRequest({ ...work, requires })
  return { ...schedule, cron: written ?? cron, targets: projectTargets ?? targets, work: request }
}
