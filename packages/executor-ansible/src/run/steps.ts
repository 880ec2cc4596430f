import { isFailure, type Run, type RunEvent, Status, stepEntry } from '@exed/core'
import { warningsIn } from '../complaints.js'
import { failureText, interruptionOn, reasonOf, verdictOf } from './outcome.js'
import { type Ansible, type AnsibleEvent, type Counts, type Exit, type Plan, runPlaybook } from './session.js'

const SPECIAL_TAGS = new Set(['all', 'tagged', 'untagged'])

/** Runs a playbook, and yields an entry for the start and the result of each step on each host. */
export async function* runSteps(ansible: Ansible, run: Run, plan: Plan): AsyncGenerator<RunEvent> {
  const progress = new Progress(run, plan)
  for await (const event of runPlaybook(ansible, run, plan)) yield* progress.take(event)
}

class Progress {
  private play = { name: '', announced: new Set<string>() }
  private readonly underWay = new Map<string, string>()
  /** The hosts that came to a task of the playbook's own. */
  private readonly worked = new Set<string>()
  private readonly unseenTags: Set<unknown>
  private stats?: Map<string, Counts>
  private refusal?: string

  constructor(
    private readonly run: Run,
    private readonly plan: Plan,
  ) {
    this.unseenTags = new Set(plan.tags?.filter((tag) => !SPECIAL_TAGS.has(tag)))
  }

  *take(event: AnsibleEvent): Generator<RunEvent> {
    switch (event.event) {
      case 'play':
        this.play = { name: event.name, announced: new Set() }
        return
      case 'start':
        return yield* this.start(event)
      case 'result': {
        const { host, name, result, ignored } = event
        const status = Status[event.status]
        const entry = stepEntry(name, status, {
          result,
          msg: isFailure(status) ? failureText(result) : undefined,
        })
        this.underWay.delete(host)
        return yield { type: 'entry', host, entry: ignored ? { ...entry, ignored } : entry }
      }
      case 'stats':
        this.stats = new Map(Object.entries(event.hosts))
        return
      case 'refusal':
        this.refusal = event.reason
        return
      case 'exit':
        return yield* this.stats ? this.conclude(this.stats, event) : this.breakOff(event)
    }
  }

  private *start({ host, name, tags, preliminary }: AnsibleEvent & { event: 'start' }): Generator<RunEvent> {
    if (!this.play.announced.has(host)) {
      this.play.announced.add(host)
      yield {
        type: 'entry',
        host,
        entry: stepEntry(this.play.name, Status.announce, { result: { play: true } }),
      }
    }
    this.underWay.set(host, name)
    if (!preliminary) this.worked.add(host)
    for (const tag of tags) this.unseenTags.delete(String(tag))
    yield { type: 'entry', host, entry: stepEntry(name, Status.announce) }
  }

  private *breakOff(exit: Exit): Generator<RunEvent> {
    if (exit.interruption || exit.code < 0) {
      for (const [host, name] of this.underWay) {
        const { msg, stopped } = interruptionOn(host, exit, this.run)
        yield { type: 'entry', host, entry: { ...stepEntry(name, Status.failed, { msg }), stopped } }
      }
    }
    throw new Error(this.refusal ?? reasonOf(exit, this.run))
  }

  /** Ansible exits 0 when it had nothing to do, which must not pass for success. */
  private *conclude(stats: Map<string, Counts>, exit: Exit): Generator<RunEvent> {
    const verdicts = new Map([...stats].map(([host, counts]) => [host, verdictOf(counts)]))
    const failures = [...verdicts.values()].some(isFailure)
    // A failed step can keep the run from coming to a tagged task that does exist.
    const complete = ![...verdicts.values()].includes(Status.failed)
    const unseen = complete ? [...this.unseenTags].map((tag) => JSON.stringify(tag)).join(' or ') : ''
    const abnormal = exit.code !== 0 && !failures && !exit.interruption

    const idle: string[] = []
    for (const host of this.run.hosts) {
      const status = verdicts.get(host)
      if (status !== undefined && (isFailure(status) || (this.worked.has(host) && !unseen && !abnormal))) {
        yield { type: 'verdict', host, status }
      } else idle.push(host)
    }
    if (idle.length === 0) return
    if (abnormal) throw new Error(reasonOf(exit, this.run))
    if (unseen) throw new Error(`no task has the tag ${unseen}`)
    if (this.plan.mayLeaveHostsOut && !failures && this.worked.size > 0) {
      const entry = stepEntry('playbook', Status.skipped, { msg: 'no play has a task for this host' })
      for (const host of idle) yield { type: 'entry', host, entry }
      return
    }
    const where = idle.length === this.run.hosts.length ? 'any host' : idle.slice(0, 5).join(', ')
    const why = failures ? 'the play ended after other hosts failed' : warningsIn(exit.stderr)
    throw new Error(`no task ran on ${where}${why && `: ${why}`}`)
  }
}
