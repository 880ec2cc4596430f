import { type EndPhase, isFailure, messageOf, plural } from '@exed/core'
import { abortAfter, perform, type Runtime, type Stop, type Store } from '@exed/runtime'
import type { Lease } from './leases.js'
import { persist } from './persist.js'
import { Recorder } from './recorder.js'

/** Runs a claimed job to its end state. */
export async function runJob(runtime: Runtime, store: Store, lease: Lease, watch: () => void): Promise<void> {
  const { claim, stop } = lease
  const { spec } = claim
  const log = runtime.log.child({ jid: claim.job.jid })
  const recorder = new Recorder(store.runs, claim, () => lease.revoke('it was given up as lost'))
  const callOffTimeout = abortAfter(stop, spec.options.timeout ?? runtime.config.runner.job_timeout)
  log.info({ operate: spec.operate, hosts: spec.hosts.length, actor: spec.actor }, 'job started')

  let failedHosts = 0
  let error = ''
  try {
    const control = { signal: stop.signal, fence: lease.fence.signal, beforeTouchingHosts: watch, log }
    for await (const event of perform(runtime, spec, control)) {
      if (event.type === 'verdict' && isFailure(event.status)) failedHosts++
      await recorder.add(event)
    }
  } catch (thrown) {
    error = messageOf(thrown) || 'it failed without a reason'
  }
  callOffTimeout()
  if (failedHosts > 0) error ||= `${failedHosts} of ${plural(spec.hosts.length, 'host')} failed`

  // A stop that came too late to interrupt anything does not make a success into something else.
  let phase: EndPhase = error ? 'failed' : 'done'
  if (error && stop.signal.aborted) {
    const reason = stop.signal.reason as Stop
    phase = reason.phase
    // A task may have more to say, such as that it could not put the hosts back.
    if (!error.startsWith(reason.message)) error = reason.message
  }
  stop.abort()

  await recorder.flush()
  await persist(() => store.runs.finish(claim, phase, error))
  log.info({ phase, error: error || undefined }, 'job ended')
}
