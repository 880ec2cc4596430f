import { messageOf } from '@exed/core'
import { abortAfter, conclusion, perform, type Runtime, unsealWork } from '@exed/runtime'
import { persist, type Store } from '@exed/store'
import type { Lease } from './leases.js'
import { Recorder } from './recorder.js'
import { Summary } from './summary.js'

/** Runs a claimed job to its end state. */
export async function runJob(runtime: Runtime, store: Store, lease: Lease, watch: () => void): Promise<void> {
  const { claim, stop } = lease
  const { spec } = claim
  const log = runtime.log.child({ jid: claim.job.jid, reqId: spec.reqId })
  const recorder = new Recorder(store, claim, () => lease.revoke('it was given up as lost'))
  const callOffTimeout = abortAfter(stop, spec.options.timeout ?? runtime.config.runner.job_timeout)
  log.info({ operate: spec.operate, hosts: spec.hosts.length, actor: spec.actor }, 'job started')

  const summary = new Summary(spec.hosts)
  let thrown = ''
  try {
    const control = { signal: stop.signal, fence: lease.fence.signal, beforeTouchingHosts: watch, log }
    for await (const event of perform(runtime, unsealWork(runtime, spec), control)) {
      summary.take(event)
      if ('host' in event) await recorder.add(event)
    }
  } catch (error) {
    thrown = messageOf(error) || 'it failed without a reason'
  }
  callOffTimeout()
  const { phase, error } = conclusion(summary, summary.failures, thrown, stop.signal)
  stop.abort()

  await recorder.flush()
  await persist(() => store.runs.finish(claim, phase, error, summary.remarks()))
  log.info({ phase, error: error || undefined }, 'job ended')
}
