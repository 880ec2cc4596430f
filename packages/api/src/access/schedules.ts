import { may } from '@exed/access'
import { DEFAULT_PROJECT, type Principal } from '@exed/core'
import type { Schedule } from '@exed/store'

export function maySeeSchedule(principal: Principal, schedule: Schedule): boolean {
  return may(principal, { project: schedule.work.project ?? DEFAULT_PROJECT, schedule })
}
