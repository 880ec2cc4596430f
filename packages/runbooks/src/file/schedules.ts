// The schedules that a runbook's file declares.
import { createHash } from 'node:crypto'
import { DEFAULT_PROJECT, messageOf } from '@exed/core'
import { checkTimes } from '@exed/store/times'
import { FieldError } from '@exed/validation'
import { inputsUnder } from '../preparing/adapt.js'
import { compileInputs } from '../inputs/inputs.js'
import type { Runbook } from '../runbook.js'

const LONGEST_NAME = 64

/** All projects share one set of names. */
export function scheduleName(project: string, runbook: string, key: string): string {
  const name = [...(project === DEFAULT_PROJECT ? [] : [project]), runbook, key].join('.')
  if (name.length <= LONGEST_NAME) return name
  const digest = createHash('sha256').update(name).digest('hex').slice(0, 8)
  return `${name.slice(0, LONGEST_NAME - digest.length - 1)}-${digest}`
}

export function checkSchedules({ schedules = {}, inputs }: Runbook): void {
  for (const [key, schedule] of Object.entries(schedules)) {
    try {
      if (!/^\w[\w-]{0,63}$/.test(key)) throw new Error('its name is up to 64 letters, digits, "_" and "-"')
      checkTimes(schedule)
      const secret = Object.keys(schedule.inputs ?? {}).find((name) => inputs[name]?.secret)
      if (secret)
        throw new Error(`the input ${secret} is secret, and must not stand in a file; use a credential`)
      compileInputs(inputsUnder({ hasCredentials: schedule.credentials !== undefined }, inputs))(
        schedule.inputs ?? {},
      )
    } catch (error) {
      throw new FieldError(`the schedule ${key}: ${messageOf(error)}`, ['schedules', key])
    }
  }
}
