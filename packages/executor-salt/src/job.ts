import { Channel, type Entry, Status } from '@exed/core'
import { SaltError } from './api.js'
import type { Listener, Return } from './events.js'
import { type Call, type Master, newJid } from './master.js'

export type Failure = Pick<Entry, 'status' | 'stopped'> & { msg: string }
export type Outcome = { host: string; answer: Return } | { host: string; failure: Failure }

export const NO_TRACE = 'the minion is not running the job, and no result has come'

/** Answers to older questions are no longer waited for. */
const MOST_QUESTIONS = 20

/** One of Salt's jobs, and which of its minions have no outcome yet. */
export class SaltJob {
  readonly jid = newJid()
  readonly open: Set<string>
  readonly outcomes = new Channel<Outcome>()
  /** Aborted once each minion has an outcome. */
  readonly settled = new AbortController()
  /** Whether the last thing that we published has yet to show in the event stream. */
  unseen = false
  /** The event stream on which it was published. */
  generation = 0
  private readonly listening: (() => void)[] = []

  constructor(
    readonly master: Master,
    hosts: readonly string[],
  ) {
    this.open = new Set(hosts)
  }

  /** Once, whatever happens. Throws only if nothing was published. */
  async publish(call: Call, signal: AbortSignal): Promise<void> {
    this.listen(this.jid, (answer) => this.settle({ host: answer.id, answer }))
    await this.master.events.open()
    this.generation = this.master.events.generation
    signal.throwIfAborted()
    const hosts = [...this.open]
    const reached = await this.master.publish(this.jid, hosts, call).catch((error: unknown) => {
      // The minions will say whether they have it.
      if (error instanceof SaltError && error.kind === 'unknown') return hosts
      throw error
    })
    const known = new Set(reached)
    for (const host of hosts.filter((name) => !known.has(name)))
      this.fail(host, { status: Status.failed, msg: 'the master has no accepted key for this minion' })
  }

  /** Publishes something else to the minions that have no outcome. */
  async ask(call: Call, take: Listener['returned'], signal: AbortSignal): Promise<void> {
    if (this.open.size === 0) return
    const jid = newJid()
    this.listen(jid, take)
    if (this.listening.length > MOST_QUESTIONS) this.listening.splice(1, 1)[0]!()
    await this.master.publish(jid, [...this.open], call, signal)
  }

  async lookInCache(signal: AbortSignal): Promise<void> {
    for (const answer of await this.master.returnsOf(this.jid, signal))
      this.settle({ host: answer.id, answer })
  }

  fail(host: string, failure: Failure): void {
    this.settle({ host, failure })
  }

  close(): void {
    for (const end of this.listening) end()
  }

  private listen(jid: string, returned: Listener['returned']): void {
    this.unseen = true
    this.listening.push(this.master.events.listen(jid, { returned, published: () => (this.unseen = false) }))
  }

  private settle(outcome: Outcome): void {
    if (this.open.delete(outcome.host)) void this.outcomes.push(outcome)
    if (this.open.size === 0) this.settled.abort()
  }
}
