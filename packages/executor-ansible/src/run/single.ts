import { randomUUID } from 'node:crypto'
import { Channel, type Entry, isFailure, type Run, type RunEvent, Status } from '@exed/core'
import type { Result } from './events.js'
import { failureOf, interruptionOn, reasonOf } from './outcome.js'
import { type Ansible, runPlaybook } from './session.js'

export interface SingleTask {
  task(directory: string): object
  /** The entry for a host on which the task succeeded. */
  entry?(result: Result, status: Status): Entry
}

/** Runs one task, and yields one entry for each host. */
export function runSingle(ansible: Ansible, run: Run, single: SingleTask): AsyncIterable<RunEvent> {
  const events = new Channel<RunEvent>()
  const underWay = new Set<string>()
  let unanswered = run.hosts.length
  // Once every host has answered, nobody waits for Ansible to tidy up, and nothing stops it from doing so.
  const stop = new AbortController()
  const relay = () => unanswered > 0 && stop.abort(run.signal.reason)
  run.signal.addEventListener('abort', relay)
  // The tag keeps the task clear of any tag filter in the operator's settings.
  const playbook = (directory: string) => ({ tasks: [{ ...single.task(directory), tags: ['always'] }] })

  async function pump(): Promise<void> {
    const id = randomUUID()
    let finished = false
    for await (const event of runPlaybook(ansible, { ...run, signal: stop.signal }, { playbook }, id)) {
      if (event.event === 'start') underWay.add(event.host)
      else if (event.event === 'recap') finished = true
      else if (event.event === 'result') {
        const { host, result, note } = event
        const status = Status[event.status]
        underWay.delete(host)
        const entry = isFailure(status)
          ? { status, ...failureOf(event) }
          : single.entry?.({ ...result, ...note }, status)
        await events.push({ type: 'entry', host, entry: entry ?? { status } })
        if (--unanswered > 0) continue
        await ansible.broker?.release(id)
        events.end()
      } else if (event.event === 'exit' && !finished) {
        for (const host of underWay) {
          await events.push({
            type: 'entry',
            host,
            entry: { status: Status.failed, ...interruptionOn(host, event, run) },
          })
        }
        throw new Error(reasonOf(event, run))
      }
    }
  }
  return events.endWith(pump().finally(() => run.signal.removeEventListener('abort', relay)))
}
