import { Worker } from 'node:worker_threads'
import {
  Channel,
  DEFAULT_PROJECT,
  type ExecutorEvent,
  messageOf,
  type ProjectInfo,
  Status,
  stepEntry,
} from '@exed/core'
import type { DispatchEvent, Work } from '@exed/core/work'
import type { Control } from '../dispatch/control.js'
import { Ledger } from '../dispatch/ledger.js'
import { abortWith, afterGrace } from '../dispatch/stop.js'
import type { Executors } from '@exed/plugins'
import type { TaskPlan } from '@exed/plugins/requests'
import { type CallSite, serveCall } from './calls.js'
import type { FromThread, ThreadData, ToThread } from './protocol.js'

const TASK_THREAD = new URL('thread.js', import.meta.url)
const DEFAULT_STOP_GRACE = 5
const HEAP_MEGABYTES = 1024

/**
 * Runs a task in a thread of its own, so that one that spins, crashes or exits harms no other job.
 * As with `dispatch`, every host gets a verdict, and an error follows the last event.
 */
export function runTask(
  executors: Executors,
  work: Work,
  plan: TaskPlan,
  control: Control,
): AsyncIterable<DispatchEvent> {
  const { hosts, options } = work
  const project = { name: work.project ?? DEFAULT_PROJECT, commit: work.commit }
  const events = new Channel<DispatchEvent>(64)
  const ledger = new Ledger(work.operate, hosts)
  const reported = new Set<string>()
  const pass = (list: DispatchEvent[]) => list.map((event) => events.push(event)).at(-1)
  const emit = (event: ExecutorEvent) => {
    if (event.type === 'verdict' || (event.type === 'entry' && event.entry.status !== Status.announce)) {
      reported.add(event.host)
    }
    return pass(ledger.record(event))
  }

  async function run(): Promise<void> {
    const final = new AbortController()
    const callOff = abortWith(final, control.fence ? [control.fence] : [])
    const site = {
      ...control,
      executors,
      hosts,
      options,
      env: plan.env,
      final: final.signal,
      emit,
    }
    const calls = new Set<Promise<void>>()
    let failure = await inThread(plan, project, site, control, calls).catch(messageOf)

    // The hosts are not released while something that the task started still runs on them.
    final.abort(control.signal.reason ?? new Error('the task ended before its command did'))
    await Promise.all(calls)
    callOff()

    if (reported.size === 0 && !control.signal.aborted) failure ??= 'the task reported nothing'
    const reason = control.signal.aborted ? messageOf(control.signal.reason) : failure
    for (const host of reason ? [] : hosts.filter((name) => !reported.has(name))) {
      const entry = stepEntry(plan.type, Status.skipped, { msg: 'the task did nothing on this host' })
      void emit({ type: 'entry', host, entry })
    }
    void pass(ledger.close(hosts, reason ? { msg: reason } : undefined))
    if (failure) throw new Error(failure)
  }
  return events.endWith(run())
}

/** Resolves when the task has ended, with its error if it has one. */
function inThread(
  { loaded, ...order }: TaskPlan,
  project: ProjectInfo,
  site: CallSite,
  control: Control,
  calls: Set<Promise<void>>,
) {
  const { plugin, file, settings, sdkUrl } = loaded
  const { signal, hosts, log } = site
  const grace = plugin.stopGrace ?? DEFAULT_STOP_GRACE
  signal.throwIfAborted()
  const check = site.options.check ?? false
  const workerData: ThreadData = {
    ...order,
    file,
    name: plugin.name,
    sdkUrl,
    settings,
    hosts,
    check,
    project,
  }
  const thread = new Worker(TASK_THREAD, {
    workerData,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  })
  const send = (message: ToThread) => thread.postMessage(message)
  signal.addEventListener('abort', () => send({ type: 'abort', reason: messageOf(signal.reason) }))

  function answer({ id, call }: FromThread & { type: 'call' }): void {
    control.beforeTouchingHosts?.()
    const serving = serveCall(site, call).then(
      (results) => send({ type: 'answer', id, results }),
      (error: unknown) => send({ type: 'answer', id, error: messageOf(error) }),
    )
    calls.add(serving)
    void serving.finally(() => calls.delete(serving))
  }

  let callOff: () => void
  return new Promise<string | undefined>((end) => {
    callOff = afterGrace(signal, grace, () => end(`the plugin did not stop within ${grace} s`))
    site.final.addEventListener('abort', () => end(messageOf(site.final.reason)))
    thread.on('error', (error) => end(`the plugin crashed: ${messageOf(error)}`))
    thread.on('exit', (code) => end(`the plugin exited with ${code}`))
    thread.on('message', (message: FromThread) => {
      try {
        if (message.type === 'call') answer(message)
        else if (message.type === 'event') void site.emit(message.event)
        else if (message.type === 'log')
          log[message.level]({ ...message.fields, plugin: plugin.name }, message.message)
        else end(message.error)
      } catch (error) {
        end(`plugin ${plugin.name}: ${messageOf(error)}`)
      }
    })
  }).finally(() => {
    callOff()
    thread.removeAllListeners('message')
    void thread.terminate()
  })
}
