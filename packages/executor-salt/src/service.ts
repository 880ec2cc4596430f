import { type Entry, isFailure, type OperationArgs, type Run, Status } from '@exed/core'
import type { Return } from './events.js'
import type { Call } from './master.js'
import { stateEntries } from './states.js'

/** As states, which know whether anything has to be done. A service restarts when something that it watches has changed. */
export function serviceCall({ args: { name, state, enabled }, check }: Run<OperationArgs['service']>): Call {
  const again = state === 'restarted' || state === 'reloaded'
  const options = [
    { name },
    ...(again ? [{ reload: state === 'reloaded' }, { watch: [{ test: 'asked' }] }] : []),
  ]
  const data = {
    ...(again && { asked: { test: ['succeed_with_changes'] } }),
    // A state of its own: one that has changed anything is not restarted.
    ...(enabled !== undefined && { boot: { service: [enabled ? 'enabled' : 'disabled', { name }] } }),
    service: { service: [state === 'stopped' ? 'dead' : 'running', ...options] },
  }
  // Like a command, it does not wait for a deploy.
  return { fun: 'state.high', kwarg: { data, concurrent: true, ...(check && { test: true }) } }
}

/** To Salt it is a success if the service does not exist, or if systemd is installed but not running. */
const NOT_DONE = /is not available|not present|OFFLINE mode/

export function serviceEntry(answer: Return): Entry {
  const entries = stateEntries('service', answer, false)
  const failure = entries.find(({ status, return_data }) => isFailure(status) || NOT_DONE.test(return_data))
  if (failure) return { status: Status.failed, msg: failure.return_data }
  return { status: entries.some(({ status }) => status === Status.changed) ? Status.changed : Status.ok }
}
