import { CONTROLLER, messageOf } from '@exed/core'
import { unlessAborted } from '@exed/core/service'
import { confineToNames } from '@exed/core/targets'
import { abortAfter, conclusion, factsKeeper, perform, Stop } from '@exed/engine'
import type { Runtime } from '@exed/runtime'
import { unsealWork } from '@exed/secrets'
import { hostsOfSlice, type JobSpec, sliceCount, type WorkerStore } from '@exed/store'
import { hostsMissedBy, lockLateHosts } from './late-hosts.js'
import type { Lease } from './leases.js'
import { noteFiles } from './note-files.js'
import { Recorder } from './recorder.js'
import { Summary } from './summary.js'

/** Runs a claimed job, or slice, to its end state. */
export async function runJob(
  runtime: Runtime,
  store: WorkerStore,
  lease: Lease,
  watch: () => void,
): Promise<void> {
  const { claim, stop } = lease
  const { slice, cancelReason } = claim
  const spec = slice === undefined ? claim.spec : narrowed(claim.spec, slice)
  const log = runtime.log.child({
    jid: claim.jid,
    project: spec.project,
    slice: slice === undefined ? slice : slice + 1,
    reqId: spec.reqId,
  })
  if (cancelReason) stop.abort(new Stop('cancelled', cancelReason))
  const recorder = new Recorder(store, claim, () => lease.revoke('it was given up as lost'))
  const callOffTimeout = abortAfter(
    stop,
    spec.options.timeout ?? runtime.config.runner.job_timeout,
    claim.ageMs,
  )
  log.info({ operate: spec.operate, hosts: spec.hosts.length, actor: spec.actor }, 'job started')

  const summary = new Summary(spec, sliceCount(claim.spec))
  const facts = factsKeeper(spec, (host, found) =>
    store.keepFacts(claim, host, found, runtime.config.runner.retention),
  )
  let [thrown, isUnbegun] = ['', true]
  try {
    if (spec.sandboxed && !runtime.projects.get(spec.project).config.sandbox)
      throw new Error(
        'it was accepted to run in a sandbox, and its worker has no sandbox for the project; set sandbox = true there',
      )
    runtime.projects.get(spec.project).credentialsFor(spec)
    runtime.projects.get(spec.project).refreshFor(spec.afterRefresh)
    const commit = spec.commit ?? (await noteFiles(runtime, store, claim, summary))
    isUnbegun = false
    const missed = await unlessAborted(hostsMissedBy(runtime, claim.spec), stop.signal).catch(() => [])
    const lockHosts = (hosts: string[]) => lockLateHosts(store, claim, hosts, missed)
    const control = {
      signal: stop.signal,
      fence: lease.fence.signal,
      beforeTouchingHosts: watch,
      lockHosts,
      isPublished: spec.pullRequest !== undefined,
      log,
    }
    for await (const event of perform(runtime, { ...unsealWork(runtime, spec), commit }, control)) {
      summary.take(event)
      if (event.type === 'entry') facts.take(event.host, event.entry)
      if ('host' in event) await recorder.add(event)
    }
    summary.noteMissed(missed)
  } catch (error) {
    thrown = messageOf(error) || 'it failed without a reason'
  }
  callOffTimeout()
  const { phase, error } = conclusion(summary, summary.failures, thrown, stop.signal)
  stop.abort()

  await Promise.all([recorder.flush(), facts.flush()])
  // How many hosts of a job in slices failed is worked out when all have ended.
  const own = slice !== undefined && phase === 'failed' ? thrown : error
  await store.finish(claim, { phase, error: own, report: summary.report(), isUnbegun }, error)
  log.info({ phase, error: error || undefined }, 'job ended')
}

/** A slice is limited to its hosts by name, so that no play runs in all of them for a host that none has. */
function narrowed(spec: JobSpec, slice: number): JobSpec {
  const hosts = hostsOfSlice(spec, slice)
  const own = new Set(hosts)
  const all = spec.reach?.whole ? [...spec.hosts, CONTROLLER] : spec.hosts
  const reach = {
    ...confineToNames(spec.reach, undefined),
    controller: spec.reach?.controller && own.has(CONTROLLER),
    otherSlices: all.filter((host) => !own.has(host)),
  }
  return { ...spec, hosts, reach }
}
