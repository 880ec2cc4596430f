// An audit record in words, for the command line and the console.
import type { AuditRecord } from '@exed/core'
import { isContainer, shortId, subjectOf } from './format.js'

const OF_JOBS: Record<string, string> = {
  end: 'end of job',
  cancel: 'cancel job',
  delete: 'delete job',
  approve: 'approve job',
  reject: 'reject job',
  retry: 'retry as job',
  apply: 'apply a plan as job',
}

const OF_SCHEDULES: Record<string, string> = {
  schedule: 'put',
  unschedule: 'delete',
  pause: 'pause',
  resume: 'resume',
  run: 'run',
}

const OTHERS: Record<string, string> = {
  login: 'sign in',
  logout: 'sign out',
  sync: 'sync the project',
  refresh: 'read the inventory again',
  reload: 'reload the config',
  freeze: 'put the freeze',
  unfreeze: 'lift the freeze',
  'override-freeze': 'override the freeze',
  'create-token': 'make the token',
  'revoke-token': 'revoke the token',
  'end-session': 'end the session of',
}

/** What was done, and to which work: "delete job 0b6f4c1e", and "module file". */
export function describeRecord(record: AuditRecord): { deed: string; work: string } {
  const { action, operate, jid, schedule, path = '', outcome } = record
  const args = isContainer(record.args) ? record.args : {}
  const subject = subjectOf({ operate_args: args })
  const work = operate ? `${operate} ${subject}`.trim() : ''
  if (action === operate)
    return { deed: schedule ? `${action}, by the schedule ${schedule}:` : action, work: subject }
  if (OF_JOBS[action]) {
    // One that was refused names the job that it was asked for, since it made none.
    const words = outcome === 'refused' ? `${action} job` : OF_JOBS[action]
    return { deed: `${words} ${shortId(jid ?? path.split('/')[2] ?? '')}`, work }
  }
  if (OF_SCHEDULES[action])
    return { deed: `${OF_SCHEDULES[action]} the schedule ${schedule ?? path.split('/')[2] ?? ''}`, work }
  if (action === 'hook') return { deed: `deliver to the hook ${path.split('/')[2] ?? ''}`, work }
  return OTHERS[action]
    ? { deed: OTHERS[action], work: subject }
    : { deed: `${record.method ?? action} ${path}`, work }
}
