import { messageOf, pause, Status } from '@exed/core'
import type { Return } from './events.js'
import { NO_TRACE, type SaltJob } from './job.js'

/** In units of `[salt] patience`. A minion that has been seen at work may be too busy to answer. */
const PATIENCE = { round: 1 / 3, atWork: 3, outage: 4 }

interface Minion {
  heardAt: number
  seenAtWork?: boolean
  /** How many times in a row it has said that it is not running the job. Once may be just before its result. */
  denials: number
}

/** Waits for a job's minions for as long as they say that they are at work. Salt itself never says that one is gone. */
export class Follower {
  private readonly minions: Map<string, Minion>
  private readonly patienceMs: number
  /** The event stream since whose start nothing has been missed. */
  private generation: number

  constructor(
    private readonly job: SaltJob,
    /** If not, there is nothing to be in doubt of. */
    private readonly changes: boolean,
  ) {
    this.minions = new Map([...job.open].map((host) => [host, { heardAt: performance.now(), denials: 0 }]))
    this.patienceMs = job.master.settings.patience * 1000
    this.generation = job.generation
  }

  async follow(until: AbortSignal): Promise<void> {
    const { job } = this
    for (let inTouchAt = performance.now(); ;) {
      await pause((this.patienceMs * PATIENCE.round) / 1000, until)
      if (until.aborted) return
      // A connection can die without a word.
      if (job.unseen) job.master.events.close()
      else inTouchAt = performance.now()
      let trouble = 'its event stream is silent'
      try {
        await this.review(until)
        await job.ask(
          { fun: 'saltutil.find_job', kwarg: { jid: job.jid } },
          (answer) => this.note(answer),
          until,
        )
      } catch (error) {
        job.unseen = true
        trouble = messageOf(error)
      }
      if (until.aborted || performance.now() - inTouchAt < this.patienceMs * PATIENCE.outage) continue
      for (const host of job.open)
        this.giveUp(host, Status.unreachable, `the master is out of touch (${trouble})`)
    }
  }

  /** Gives up on the minions that are silent or have lost the job, unless the job cache has their results. */
  private async review(until: AbortSignal): Promise<void> {
    const { job, minions } = this
    await job.master.events.open()
    const { generation } = job.master.events
    const missed = generation !== this.generation
    const now = performance.now()
    // We could not have heard them.
    if (missed) for (const minion of minions.values()) minion.heardAt = now
    const limitOf = ({ seenAtWork }: Minion) => this.patienceMs * (seenAtWork ? PATIENCE.atWork : 1)
    const isDue = (minion: Minion) => minion.denials > 1 || now - minion.heardAt >= limitOf(minion)
    const due = [...job.open].filter((host) => isDue(minions.get(host)!))
    if (missed || due.length > 0) await job.lookInCache(until)
    this.generation = generation
    for (const host of due) {
      const minion = minions.get(host)!
      if (minion.denials > 1) this.giveUp(host, Status.failed, NO_TRACE)
      else if (isDue(minion))
        this.giveUp(host, Status.unreachable, `the minion did not answer for ${limitOf(minion) / 1000} s`)
    }
  }

  private note({ id, return: found }: Return): void {
    const minion = this.minions.get(id)
    if (!minion) return
    const atWork = (found as { jid?: string } | null)?.jid === this.job.jid
    minion.heardAt = performance.now()
    minion.denials = atWork ? 0 : minion.denials + 1
    minion.seenAtWork ||= atWork
  }

  private giveUp(host: string, status: Status, why: string): void {
    const msg = `${why}; the work may have run in part or in full, or may yet`
    this.job.fail(host, this.changes ? { status, msg, stopped: 'unconfirmed' } : { status, msg: why })
  }
}
