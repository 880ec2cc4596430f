import { randomInt } from 'node:crypto'
import { type Command, SaltApi } from './api.js'
import { Events, type Return } from './events.js'
import type { SaltSettings } from './settings.js'

export interface Call {
  fun: string
  arg?: unknown[]
  kwarg?: Record<string, unknown>
}

/** A time, as Salt's own are, and the suffix with which it tells apart those of one moment. */
export function newJid(): string {
  return `${new Date().toISOString().replace(/\D/g, '')}000_${randomInt(2 ** 47)}`
}

function publishing(jid: string, minions: readonly string[], call: Call): Command {
  return { client: 'local_async', tgt: minions, tgt_type: 'list', jid, ...call }
}

/** What can be asked of a Salt master about jobs. */
export class Master {
  readonly api: SaltApi
  readonly events: Events

  constructor(readonly settings: SaltSettings) {
    this.api = new SaltApi(settings)
    this.events = new Events(this.api)
  }

  /** Resolves with the minions that it went to. The jid is ours, so that the job can be followed though the answer is lost. */
  async publish(jid: string, minions: readonly string[], call: Call): Promise<string[]> {
    const answer = await this.api.call<{ minions?: string[] } | undefined>(publishing(jid, minions, call))
    return answer?.minions ?? []
  }

  /** Publishes a call that does no harm if it runs twice. */
  async ask(jid: string, minions: readonly string[], call: Call, signal?: AbortSignal): Promise<void> {
    await this.api.ask(publishing(jid, minions, call), signal)
  }

  /** The answers that the job cache has. */
  async returnsOf(jid: string, signal?: AbortSignal): Promise<Return[]> {
    const job = await this.api.runner<{ Result?: Record<string, Return> }>('jobs.list_job', { jid }, signal)
    return Object.entries(job?.Result ?? {}).map(([id, answer]) => ({ ...answer, id }))
  }
}
