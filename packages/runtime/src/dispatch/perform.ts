import { type Logger, type OperationName, operationNamed, type RunOptions } from '@exed/core'
import type { Runtime } from '../runtime.js'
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
}

/** Runs the work and yields its events, fit to be stored or shown. */
export async function* perform(
  runtime: Runtime,
  work: Work,
  control: Control,
): AsyncGenerator<DispatchEvent> {
  const maxOutput = runtime.config.runner.max_output
  const meter = new OutputMeter(maxOutput)
  const { operate: operation, hosts, options } = work
  const args = operationNamed(operation).toArgs(work.params)

  for await (const event of dispatch(runtime.executors, {
    operation,
    hosts,
    args,
    options,
    maxOutput,
    ...control,
  })) {
    if (event.type === 'entry') {
      meter.nextStep(event.host)
      yield { ...event, entry: truncateEntry(event.entry, maxOutput) }
    } else if (event.type === 'output') {
      const text = meter.admit(event)
      if (text) yield { ...event, text }
    } else yield event
  }
}
