import { type Entry, isFailure, type Run, type RunEvent, Status } from '@exed/core'
import { failureText, interruptionOn, reasonOf } from './outcome.js'
import { type Ansible, type Result, runPlaybook } from './session.js'

export interface SingleTask {
  task(directory: string): object
  /** The entry for a host on which the task succeeded. */
  entry?(result: Result, status: Status): Entry
}

/** Runs one task, and yields one entry for each host. */
export async function* runSingle(ansible: Ansible, run: Run, single: SingleTask): AsyncGenerator<RunEvent> {
  const underWay = new Set<string>()
  // The tag keeps the task clear of any tag filter in the operator's settings.
  const playbook = (directory: string) => ({ tasks: [{ ...single.task(directory), tags: ['always'] }] })
  let finished = false

  for await (const event of runPlaybook(ansible, run, { playbook })) {
    if (event.event === 'start') underWay.add(event.host)
    else if (event.event === 'stats') finished = true
    else if (event.event === 'result') {
      const { host, result } = event
      const status = Status[event.status]
      underWay.delete(host)
      const entry = isFailure(status) ? { status, msg: failureText(result) } : single.entry?.(result, status)
      yield { type: 'entry', host, entry: entry ?? { status } }
    } else if (event.event === 'exit' && !finished) {
      for (const host of underWay) {
        yield { type: 'entry', host, entry: { status: Status.failed, ...interruptionOn(host, event, run) } }
      }
      throw new Error(reasonOf(event, run))
    }
  }
}
