import { DEFAULT_PROJECT, type ScheduleView } from '@exed/core'
import { isRunbook } from '@exed/core/work'
import { type FoundSchedule, isHistoryDown, nextByPattern, patternOf, type Store } from '@exed/store'

/** A firing that started its job says nothing of how that went. */
async function withPhase(
  store: Store,
  last: NonNullable<FoundSchedule['last']>,
): Promise<ScheduleView['last_run']> {
  const withoutPhase = (error: unknown) => {
    if (isHistoryDown(error)) return []
    throw error
  }
  const [record] = last.jid ? await store.jobs.getMany([last.jid]).catch(withoutPhase) : []
  return record ? { ...last, phase: record.job.phase } : last
}

export async function viewOfSchedule(
  store: Store,
  { schedule, last }: Omit<FoundSchedule, 'asRead'>,
): Promise<ScheduleView> {
  const { name, cron, rrule, dtstart, tz, targets, owner, work, declared, paused = false } = schedule
  const request = {
    ...(!isRunbook(work) && { targets }),
    ...work.params,
    ...work.options,
    project: work.project,
    ref: work.ref,
    pool: work.pool,
    slices: work.slices,
    on_conflict: work.onConflict,
    notify: work.notify,
  }
  const next = paused ? 0 : await nextByPattern(patternOf(schedule), tz, Date.now())
  return {
    name,
    cron,
    rrule,
    dtstart,
    tz,
    operate: work.operate,
    request,
    project: work.project ?? DEFAULT_PROJECT,
    paused,
    owner,
    declared: declared && true,
    next_run: Math.floor((next ?? 0) / 1000),
    last_run: last ? await withPhase(store, last) : null,
  }
}
