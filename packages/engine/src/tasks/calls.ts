import {
  type CallOptions,
  type CommandEntry,
  type Entry,
  type ExecutorEvent,
  type HostResult,
  isFailure,
  type OperationArgs,
  operationNamed,
  Status,
  stepEntry,
  whyFailed,
} from '@exed/core'
import { dispatch, type ExecutorCall } from '../dispatch/dispatch.js'
import { abortAfter, abortWith } from '../dispatch/stop.js'
import type { Executors } from '@exed/plugins'
import type { Call } from './protocol.js'

export interface CallSite extends Pick<
  ExecutorCall,
  'hosts' | 'options' | 'maxOutput' | 'hasSecrets' | 'becomePassword' | 'signal' | 'log'
> {
  executors: Executors
  env?: Record<string, string>
  /** Aborted when even a call that tidies up must stop. */
  final: AbortSignal
  emit(event: ExecutorEvent): Promise<void> | undefined
}

/** Carries out what a task asked of its executor. */
export async function serveCall(site: CallSite, { operation, hosts, args, options }: Call) {
  const own = new Set(site.hosts)
  const stranger = hosts.find((host) => !own.has(host))
  if (stranger !== undefined) throw new Error(`${JSON.stringify(stranger)} is not one of the job's hosts`)
  site.executors.for(operation, site.options)

  const { step, timeout = 0, despiteStop } = options
  const results = new Map<string, HostResult>(
    hosts.map((host) => [host, { status: Status.failed, entries: [] }]),
  )
  const stop = new AbortController()
  const callOffs = [
    abortWith(stop, despiteStop ? [site.final] : [site.signal, site.final]),
    abortAfter(stop, timeout),
  ]
  const overridden = options.become !== undefined || options.becomeUser !== undefined
  const runOptions = {
    ...site.options,
    ...(overridden && { become: options.become, become_user: options.becomeUser }),
  }
  if (operation === 'execute') runOptions.check = false

  if (step)
    for (const host of hosts)
      await site.emit({ type: 'entry', host, entry: stepEntry(step, Status.announce) })
  const given = args as OperationArgs['execute']
  const withEnv =
    operation === 'execute' && site.env ? { ...given, env: { ...site.env, ...given.env } } : args
  const call = {
    ...site,
    operation,
    hosts: [...results.keys()],
    args: withEnv,
    options: runOptions,
    signal: stop.signal,
  }
  try {
    for await (const event of dispatch(site.executors, call)) {
      if (event.type === 'warning') await site.emit(event)
      const result = 'host' in event && results.get(event.host)
      if (!result) continue
      if (event.type === 'verdict') result.status = event.status
      else if (event.type === 'output' && step) await site.emit(event)
      // The counts of one call are not those of the task.
      else if (event.type === 'note' && step && event.note.kind !== 'recap') await site.emit(event)
      else if (event.type === 'entry') {
        result.entries.push(event.entry)
        const entry = operationNamed(operation).single ? asStep(options, event.entry) : event.entry
        if (step) await site.emit({ ...event, entry })
      }
    }
  } catch {
    // Every host has an entry by now that gives the reason.
  } finally {
    for (const callOff of callOffs) callOff()
  }
  return results
}

function asStep({ step = '', readOnly }: CallOptions, entry: Entry): Entry {
  const { status, msg, stopped, truncated, ...result } = entry
  const why = isFailure(status) && 'rtc' in entry ? whyFailed(entry as CommandEntry) : msg
  return {
    ...stepEntry(step, readOnly && status === Status.changed ? Status.ok : status, { msg: why, result }),
    ...(stopped && { stopped }),
    ...(truncated && { truncated }),
  }
}
