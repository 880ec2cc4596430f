import type { Request } from '../jobs/spec.js'
import type { Times } from './times.js'

export interface Schedule extends Times {
  name: string
  targets: string[]
  work: Request
  /** The further features that its runbook's steps needed when it was put. The file may have changed since. */
  stepsRequire?: string[]
  owner: string
  /** The pattern to which its owner was confined. */
  scope?: string
  /** The projects that its owner could use, which a runbook's steps may reach. Without it, only its own. */
  projects?: string[] | 'all'
  paused?: boolean
  /** If a runbook's file declares it: what the file says of `paused`, which a person may since have changed. */
  declared?: { paused: boolean }
}

export interface LastRun {
  /** When it was due, in Unix seconds. */
  at: number
  outcome: 'started' | 'skipped' | 'failed'
  /** The last job that the schedule made, which for a skipped firing is the one that was still running. */
  jid?: string
  message?: string
}

export interface FoundSchedule {
  schedule: Schedule
  last?: LastRun
  /** For a change that rests on this reading. */
  asRead: string
}
