import {
  Channel,
  type ExecutorEvent,
  type ExecutorOperation,
  type Logger,
  messageOf,
  type Newcomers,
  type Reach,
  type Run,
  type RunOptions,
  stopNotice,
} from '@exed/core'
import type { DispatchEvent } from '@exed/core/work'
import { type Executors, type NamedExecutor, optionsOf } from '@exed/plugins'
import { Ledger } from './ledger.js'
import { afterGrace } from './stop.js'

/** How long an executor has to stop its work before it is given up on. */
const STOP_GRACE_SECONDS = 20

export interface ExecutorCall {
  operation: ExecutorOperation
  hosts: readonly string[]
  args: unknown
  options: RunOptions
  reach?: Reach
  admit?: (
    hosts: readonly string[],
  ) => Promise<{ admitted: string[]; failures: { host: string; msg: string }[]; warning?: string }>
  maxOutput: number
  hasSecrets?: boolean
  becomePassword?: string
  conceal?: Run['conceal']
  signal: AbortSignal
  log: Logger
}

/**
 * Gives each host to the first executor that can serve it, and merges their events.
 * Every host gets a verdict. If an executor threw, its error follows the last event.
 */
export function dispatch(executors: Executors, call: ExecutorCall): AsyncIterable<DispatchEvent> {
  const { operation, hosts, options, signal } = call
  const events = new Channel<DispatchEvent>(64)
  const ledger = new Ledger(operation, hosts)
  const run: Run = {
    hosts,
    args: call.args,
    become: options.become ?? (options.become_user ? true : undefined),
    becomeUser: options.become_user,
    becomePassword: call.becomePassword,
    check: options.check ?? false,
    diff: options.diff ?? false,
    reach: call.reach,
    conceal: call.conceal,
    admit: call.admit && admit,
    verbosity: options.verbosity,
    forks: options.forks,
    startAtTask: options.start_at_task,
    forceHandlers: options.force_handlers,
    maxOutput: call.maxOutput,
    signal,
    log: call.log,
  }
  const errors: unknown[] = []
  const emit = (list: DispatchEvent[]) => list.map((event) => events.push(event)).at(-1)
  const fail = (failed: readonly string[], error: unknown) => {
    errors.push(error)
    void emit(ledger.close(failed, { msg: messageOf(error) }))
  }

  async function admit(found: readonly string[]): Promise<Newcomers> {
    const { admitted, failures, warning } = await call.admit!(found)
    if (warning) void emit([{ type: 'warning', text: warning }])
    for (const { host, msg } of failures)
      void emit([...ledger.record({ type: 'joined', host }), ...ledger.close([host], { msg })])
    return { admitted, refused: failures.map(({ host }) => host) }
  }

  function runFor(named: NamedExecutor, given: readonly string[]): Run {
    const own = Object.entries(options).filter(([name]) => name in optionsOf(named, operation))
    return { ...run, hosts: given, options: Object.fromEntries(own) }
  }

  async function runOn({ executor }: NamedExecutor, given: Run): Promise<void> {
    const share = [...given.hosts]
    try {
      signal.throwIfAborted()
      const start = executor.operations[operation] as (run: Run) => AsyncIterable<ExecutorEvent>
      for await (const event of start.call(executor.operations, given)) {
        const passed = ledger.record(event)
        if (passed[0]?.type === 'joined') share.push(passed[0].host)
        const full = emit(passed)
        if (full) await full
      }
      void emit(ledger.close(share, signal.aborted ? { msg: messageOf(signal.reason) } : undefined))
    } catch (error) {
      fail(share, signal.aborted ? signal.reason : error)
    }
  }

  async function distribute(): Promise<void> {
    const running: Promise<void>[] = []
    let rest = hosts
    try {
      const candidates = executors.for(operation, options, call.hasSecrets)
      for (const candidate of candidates) {
        if (rest.length === 0) break
        const offered = runFor(candidate, rest)
        const accepted = new Set((await candidate.executor.accepts?.(operation, offered)) ?? rest)
        const share = rest.filter((host) => accepted.has(host))
        rest = rest.filter((host) => !accepted.has(host))
        // The same object, so that an executor can go on from what it found out when it was asked.
        const given = rest.length === 0 ? offered : runFor(candidate, share)
        if (share.length > 0) running.push(runOn(candidate, given))
      }
      const names = candidates.map(({ name }) => name).join(', ')
      void emit(ledger.close(rest, { msg: `executor ${names} cannot do ${operation} on this host` }))
    } catch (error) {
      fail(rest, signal.aborted ? signal.reason : error)
    }
    await Promise.all(running)
    if (errors.length > 0) throw errors[0]
  }

  const callOff = afterGrace(signal, STOP_GRACE_SECONDS, () => {
    void emit(ledger.close(ledger.hosts, stopNotice(messageOf(signal.reason), 'the executor did not answer')))
    events.end()
  })
  return events.endWith(distribute().finally(callOff))
}
