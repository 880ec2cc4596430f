import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { messageOf } from '@exed/core'
import { parseSaltJson, type SaltApi, SaltError } from './api.js'

const IDLE_MS = 300_000
const OPENING_MS = 30_000
const JOB_TAG = /^tag: salt\/job\/([^/]+)\/(new$|ret\/)/

/** What a minion has answered. */
export interface Return {
  id: string
  return: unknown
  retcode?: number
  success?: boolean
}

export interface Listener {
  /** The master has published the job. */
  published?(): void
  returned(answer: Return): void
}

/** The master's event stream, which all runs share. It is open only while it is used. */
export class Events {
  /** Goes up with each new stream. What was sent between two streams is lost. */
  generation = 0
  private stream?: { opened: Promise<void>; hangUp: AbortController }
  private readonly listeners = new Map<string, Listener>()
  private idle?: NodeJS.Timeout

  constructor(private readonly api: SaltApi) {}

  /** Returns the function that ends it. */
  listen(jid: string, listener: Listener): () => void {
    clearTimeout(this.idle)
    this.listeners.set(jid, listener)
    return () => {
      this.listeners.delete(jid)
      if (this.listeners.size === 0) this.idle = setTimeout(() => this.close(), IDLE_MS).unref()
    }
  }

  async open(): Promise<void> {
    if (!this.stream) {
      const hangUp = new AbortController()
      hangUp.signal.addEventListener('abort', () => (this.stream = undefined))
      const timer = setTimeout(() => hangUp.abort(), OPENING_MS)
      const opened = this.read(hangUp).finally(() => clearTimeout(timer))
      opened.catch(() => hangUp.abort())
      this.stream = { opened, hangUp }
    }
    await this.stream.opened
  }

  close(): void {
    this.stream?.hangUp.abort()
  }

  private async read(hangUp: AbortController): Promise<void> {
    const { signal } = hangUp
    const input = await this.api.events(signal)
    input.on('close', () => hangUp.abort())
    let awaiting: Listener | undefined
    const lines = createInterface({ input }).on('error', () => hangUp.abort())
    lines.on('line', (line) => {
      // The line "tag" is no part of the standard, so a library would drop it. With it, other jobs' events need no parsing.
      if (line.startsWith('tag: ')) {
        const [, jid = '', kind] = JOB_TAG.exec(line) ?? []
        awaiting = kind === 'new' ? undefined : this.listeners.get(jid)
        if (kind === 'new') this.listeners.get(jid)?.published?.()
      } else if (awaiting && line.startsWith('data: ')) {
        const event = parseSaltJson(line.slice(6)) as { data?: Return } | undefined
        if (event?.data) awaiting.returned(event.data)
      }
    })
    // salt-api sends its first line once it is listening to the master.
    await once(lines, 'line', { signal }).catch((error: unknown) => {
      throw new SaltError(`salt-api's event stream did not begin: ${messageOf(error)}`, 'unreachable')
    })
    this.generation++
  }
}
