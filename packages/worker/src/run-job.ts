import { type EndPhase, isFailure, messageOf, plural } from '@exed/core'
import { abortAfter, perform, type Runtime, type Stop, type Store } from '@exed/runtime'
import type { Lease } from './leases.js'
import { persist } from './persist.js'
import { Recorder } from './recorder.js'

/** Runs a claimed job to its end state. */
export async function runJob(runtime: Runtime, store: Store, lease: Lease): Promise<void> {
  const { claim, stop } = lease
  const { spec } = claim
  const log = runtime.log.child({ jid: claim.job.jid })
  const recorder = new Recorder(store.runs, claim, () => lease.revoke('it was given up as lost'))
  const callOffTimeout = abortAfter(stop, spec.options.timeout ?? runtime.config.runner.job_timeout)
  log.info({ operate: spec.operate, hosts: spec.hosts.length, actor: spec.actor }, 'job started')

  let failedHosts = 0
  let error = ''
  try {
    for await (const event of perform(runtime, spec, { signal: stop.signal, log })) {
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
  if (error && stop.signal.aborted) ({ phase, message: error } = stop.signal.reason as Stop)
  stop.abort()

  await recorder.flush()
  await persist(() => store.runs.finish(claim, phase, error))
  log.info({ phase, error: error || undefined }, 'job ended')
}
