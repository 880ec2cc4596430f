import { type ExecutorEvent, isFailure, parseExact, type Run, Status, stepEntry } from '@exed/core'
import { unlessAborted } from '@exed/core/service'
import { warningsIn } from '../engine/complaints.js'
import type { AnsibleEvent, Exit, Recap, StepResult } from './events.js'
import { failureOf, interruptionOn, reasonOf } from './outcome.js'
import { conclude, type HostSoFar } from './recap.js'
import type { Plan } from './request.js'
import { type Ansible, runPlaybook } from './session.js'

/** Runs a playbook, and yields an entry for the start and the result of each step on each host. */
export async function* runSteps(ansible: Ansible, run: Run, plan: Plan): AsyncGenerator<ExecutorEvent> {
  const { requirements } = ansible
  await unlessAborted(requirements.ready(), run.signal)
  if (requirements.error) {
    const instead = requirements.directory ? 'that were last installed' : 'that the machine has'
    yield {
      type: 'warning',
      text: `it runs with the roles and collections ${instead}, in place of its requirements: ${requirements.error}`,
    }
  }
  const progress = new Progress(run)
  for await (const event of runPlaybook(ansible, run, plan)) yield* progress.take(event)
}

class Progress {
  private play = { name: '', result: {}, announced: new Set<string>() }
  private readonly underWay = new Map<string, string>()
  private readonly hosts: Map<string, HostSoFar>
  private readonly stats = new Map<string, Map<string, unknown>>()
  private recap?: Recap
  private refusal?: string

  constructor(private readonly run: Run) {
    this.hosts = new Map(run.hosts.map((host) => [host, {}]))
  }

  *take(event: AnsibleEvent): Generator<ExecutorEvent> {
    switch (event.event) {
      case 'play':
        this.play = {
          name: event.name,
          result: { play: true, hosts: event.hosts, ...(event.free && { free: true }) },
          announced: new Set(),
        }
        return
      case 'note':
        return yield { type: 'note', host: event.host, note: event.note }
      case 'no_hosts': {
        const why = this.run.reach?.whole ? 'no host matches it' : 'none of its hosts is among the targets'
        return yield { type: 'warning', text: `the play "${this.play.name}" was left out: ${why}` }
      }
      case 'start':
        yield* this.enterPlay(event.host)
        this.underWay.set(event.host, event.name)
        return yield {
          type: 'entry',
          host: event.host,
          entry: {
            ...stepEntry(event.name, Status.announce, { result: event.handler ? { handler: true } : {} }),
            place: event.place,
          },
        }
      case 'result':
        return yield* this.result(event)
      case 'recap':
        this.recap = event
        return
      case 'warning':
        return yield { type: 'warning', text: event.text }
      case 'stats':
        for (const [host, name, json] of event.values)
          this.stats.set(
            host,
            (this.stats.get(host) ?? new Map<string, unknown>()).set(name, parseExact(json)),
          )
        return
      case 'newcomers':
        return
      case 'refusal':
        this.refusal = event.reason
        return
      case 'exit':
        for (const text of warningsIn(event.stderr)) yield { type: 'warning', text }
        yield* this.statsSoFar()
        return yield* this.recap ? conclude(this.run, this.hosts, this.recap, event) : this.breakOff(event)
    }
  }

  private *enterPlay(host: string): Generator<ExecutorEvent> {
    if (this.play.announced.has(host)) return
    this.play.announced.add(host)
    if (!this.hosts.has(host)) yield { type: 'joined', host }
    this.hosts.set(host, { ...this.hosts.get(host), played: true })
    yield {
      type: 'entry',
      host,
      entry: stepEntry(this.play.name, Status.announce, { result: this.play.result }),
    }
  }

  private *result(event: StepResult): Generator<ExecutorEvent> {
    const { host, name, result, ignored, rescued } = event
    // A meta task that is skipped has a result, but no start.
    yield* this.enterPlay(host)
    this.underWay.delete(host)
    const status = Status[event.status]
    const { msg, stopped } = failureOf(event)
    if (isFailure(status) && !ignored && !rescued) this.hosts.get(host)!.hasReason = true
    const marks = { ...(ignored && { ignored }), ...(rescued && { rescued }), ...(stopped && { stopped }) }
    yield {
      type: 'entry',
      host,
      entry: { ...stepEntry(name, status, { result, msg }), ...marks, ...event.marks },
    }
  }

  private *statsSoFar(): Generator<ExecutorEvent> {
    if (this.stats.size === 0) return
    const { _run: stats = {}, ...byHost } = Object.fromEntries(
      [...this.stats].map(([host, own]) => [host, Object.fromEntries(own)]),
    )
    yield { type: 'stats', stats, hostStats: Object.keys(byHost).length > 0 ? byHost : undefined }
  }

  private *breakOff(exit: Exit): Generator<ExecutorEvent> {
    if (exit.interruption || exit.code < 0) {
      for (const [host, name] of this.underWay) {
        const { msg, stopped } = interruptionOn(host, exit, this.run)
        yield { type: 'entry', host, entry: { ...stepEntry(name, Status.failed, { msg }), stopped } }
      }
    }
    throw new Error(this.refusal ?? reasonOf(exit, this.run))
  }
}
