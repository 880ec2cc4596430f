import { ExedError, JobState } from '@exed/core'
import { noSuchJob } from '../jobs/errors.js'
import { key } from '../keys.js'
import type { Parts } from '../parts.js'
import { isOutage } from '../redis/connection.js'
import { chunks } from '../redis/replies.js'
import { packBlock, type StoredEvent, unpackBlock } from './blocks.js'

interface Page {
  events: StoredEvent[]
  /** Nothing follows for now. */
  caughtUp: boolean
  ended: boolean
  /** Just these events, if Redis has them packed. */
  block?: Buffer
}

const RETRY_MS = 500
// In case the subscriber connection dies without a word.
const POLL_MS = 5000
const POLL_WITHOUT_CHANNELS_MS = 200

/** Reads jobs' events. Each reader pulls a page when it has room for one, and nothing is pushed at it. */
export class Feed {
  private readonly reading = new Map<string, Promise<Page>>()

  constructor(private readonly parts: Parts) {}

  /** The events up to the id `until`, but for those up to the id `known`. */
  async *stored(jid: string, until: number, known = 0): AsyncGenerator<StoredEvent[]> {
    for await (const { events } of this.pages(jid, until, known)) yield events.filter(({ id }) => id <= until)
  }

  /** All events of a job that has ended, each page also as a packed block. */
  async *blocks(jid: string, last: number): AsyncGenerator<{ events: StoredEvent[]; block: Buffer }> {
    for await (const { events, block } of this.pages(jid, last, 0))
      yield { events, block: block ?? (await packBlock(events)) }
  }

  /** The events after the id `after`, until the job ends or the signal aborts. Waits out a Redis outage. */
  async *follow(jid: string, after: number, signal: AbortSignal): AsyncGenerator<StoredEvent[]> {
    let changed = true
    let wake: (() => void) | undefined
    const notice = () => {
      changed = true
      // A read that began before this news may not have it, so it can no longer be shared.
      this.reading.delete(`${jid} ${after}`)
      wake?.()
    }
    const pause = (ms: number) =>
      new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, ms)
        wake = () => {
          clearTimeout(timer)
          resolve()
        }
      })
    const stopListening = this.parts.notifier.listen(key.job(jid), notice)
    signal.addEventListener('abort', notice)
    try {
      let woken = false
      while (!signal.aborted) {
        changed = false
        const page: Page | undefined = await (
          woken ? this.readShared(jid, after) : this.read(jid, after)
        ).catch(unlessOutage)
        if (page?.events.length) {
          after += page.events.length
          yield page.events
        }
        if (page?.caughtUp && page.ended) return
        woken = !changed && (page?.caughtUp ?? true)
        if (woken)
          await pause(!page ? RETRY_MS : this.parts.health.canPublish ? POLL_MS : POLL_WITHOUT_CHANNELS_MS)
      }
    } finally {
      stopListening()
      signal.removeEventListener('abort', notice)
    }
  }

  private async *pages(jid: string, until: number, known: number): AsyncGenerator<Page> {
    for (let after = known; after < until;) {
      const page = await this.read(jid, after)
      // A failover since the job was read can take its last events with it.
      if (page.events.length === 0)
        throw new ExedError('redis_unavailable', `Redis lost events of job ${jid} while they were read`)
      yield page
      after += page.events.length
    }
  }

  private async readArchived(jid: string, after: number): Promise<Page> {
    const page = await this.parts.history.database.events(jid, after)
    if (!page) throw noSuchJob(jid)
    const { events, last } = page
    if (events.length === 0 && after < last)
      throw new ExedError('not_found', `the outputs of job ${jid} are not in the history database`)
    return { events, caughtUp: after + events.length >= last, ended: true }
  }

  /** Readers that were woken together at the same place cost Redis one read. */
  private readShared(jid: string, after: number): Promise<Page> {
    const place = `${jid} ${after}`
    let page = this.reading.get(place)
    if (!page) {
      page = this.read(jid, after).finally(() => this.reading.delete(place))
      this.reading.set(place, page)
    }
    return page
  }

  private async read(jid: string, after: number): Promise<Page> {
    type Reply = [state: number, last: number, rows: Buffer[], firstId?: number, block?: Buffer]
    const reply = await this.parts.connection.script<Reply | Buffer | null>('events/readBuffer', [jid, after])
    if (!reply) throw noSuchJob(jid)
    if (Buffer.isBuffer(reply) && String(reply) === 'archived') return this.readArchived(jid, after)
    if (Buffer.isBuffer(reply))
      throw new ExedError('not_found', `the outputs of job ${jid} are no longer in Redis`)
    const [state, last, rows, firstId, block] = reply
    const events = block
      ? unpackBlock(block, firstId!).slice(after + 1 - firstId!)
      : [...chunks(rows.map(String), 4)].map(
          ([type, host, data, at], index) =>
            ({ id: after + index + 1, type, host, data, at: Number(at) }) as StoredEvent,
        )
    const [caughtUp, ended] = [after + events.length >= last, state !== JobState.running]
    return { events, caughtUp, ended, block: firstId === after + 1 ? block : undefined }
  }
}

function unlessOutage(error: unknown): undefined {
  if (isOutage(error)) return undefined
  throw error
}
