import { type Logger, type OperationName, operationNamed, type RunOptions } from '@exed/core'
import type { Runtime } from '../runtime.js'
import { isTaskOperation, planTask } from '../tasks/plan.js'
import { runTask } from '../tasks/run-task.js'
import { dispatch } from './dispatch.js'
import type { DispatchEvent } from './ledger.js'
import { OutputMeter, truncateEntry } from './truncate.js'

/** A request that was accepted: the same for GET and for a job. */
export interface Work {
  operate: OperationName
  hosts: string[]
  params: Record<string, unknown>
  options: RunOptions
}

export interface Control {
  signal: AbortSignal
  log: Logger
  /** Bytes of each stream that executors should keep. */
  maxOutput: number
  /** Aborted when the hosts may belong to another job, and not even tidying up may touch them. */
  fence?: AbortSignal
  /** Gives the caller a last chance to abort `fence`. */
  beforeTouchingHosts?(): void
}

function start(runtime: Runtime, work: Work, control: Control): AsyncIterable<DispatchEvent> {
  const { operate, hosts, options } = work
  if (isTaskOperation(operate))
    return runTask(runtime, work, planTask(runtime.plugins, operate, work), control)
  const args = operationNamed(operate).toArgs(work.params)
  return dispatch(runtime.executors, { ...control, operation: operate, hosts, args, options })
}

/** Runs the work and yields its events, fit to be stored or shown. */
export async function* perform(
  runtime: Runtime,
  work: Work,
  control: Omit<Control, 'maxOutput'>,
): AsyncGenerator<DispatchEvent> {
  const maxOutput = runtime.config.runner.max_output
  const meter = new OutputMeter(maxOutput)
  for await (const event of start(runtime, work, { ...control, maxOutput })) {
    if (event.type === 'entry') {
      meter.nextStep(event.host)
      yield { ...event, entry: truncateEntry(event.entry, maxOutput) }
    } else if (event.type === 'output') {
      const text = meter.admit(event)
      if (text) yield { ...event, text }
    } else yield event
  }
}
