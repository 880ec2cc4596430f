import { Channel, type Entry, pause, Status } from '@exed/core'
import { isCrash, SaltError, TRIES_AFTER_CRASHES } from './api.js'
import type { Listener, Return } from './events.js'
import { type Call, type Master, newJid } from './master.js'

export type Failure = Pick<Entry, 'status' | 'stopped'> & { msg: string }
export type Outcome = { host: string; answer: Return } | { host: string; failure: Failure }

export const NO_TRACE = 'the minion is not running the job, and no result has come'

/** Answers to older questions are no longer waited for. */
const MOST_QUESTIONS = 20
const MARKER_SECONDS = 5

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
    const hosts = [...this.open]
    const known = new Set(await this.send(hosts, call, signal))
    for (const host of hosts.filter((name) => !known.has(name)))
      this.fail(host, { status: Status.failed, msg: 'the master has no accepted key for this minion' })
  }

  /** Publishes something else to the minions that have no outcome. */
  async ask(call: Call, take: Listener['returned'], signal: AbortSignal): Promise<void> {
    if (this.open.size === 0) return
    const jid = newJid()
    this.listen(jid, take)
    if (this.listening.length > MOST_QUESTIONS) this.listening.splice(1, 1)[0]!()
    await this.master.ask(jid, [...this.open], call, signal)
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

  /** Resolves with the minions that may have the job. In doubt that is all of them, and they will say. */
  private async send(hosts: string[], call: Call, signal: AbortSignal): Promise<string[]> {
    for (let tries = 1; ; tries++) {
      signal.throwIfAborted()
      try {
        // Always under one jid, since a minion ignores a jid that it has seen.
        return await this.master.publish(this.jid, hosts, call)
      } catch (error) {
        if (error instanceof SaltError && error.kind === 'unknown') return hosts
        if (!isCrash(error)) throw error
        if (!(await this.isKnownUnpublished(signal))) return hosts
        if (tries === TRIES_AFTER_CRASHES) throw error
      }
    }
  }

  /** The master announces each job before it sends it. So if one stream shows a later job but not this one, it was never sent. */
  private async isKnownUnpublished(signal: AbortSignal): Promise<boolean> {
    if (!this.unseen) return false
    const { events } = this.master
    const marker = newJid()
    const shown = new AbortController()
    const end = events.listen(marker, { published: () => shown.abort(), returned: () => {} })
    const question = { fun: 'saltutil.find_job', kwarg: { jid: this.jid } }
    await this.master.ask(marker, [...this.open], question, signal).then(
      () => pause(MARKER_SECONDS, shown.signal),
      () => {},
    )
    end()
    return shown.signal.aborted && this.unseen && events.generation === this.generation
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
