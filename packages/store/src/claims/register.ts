import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import { ticketFor } from '../slices/slices.js'
import type { ClaimProof } from './worker-store.js'

export interface ClaimFacts {
  pool: string
  project: string
  isHeld: boolean
  /** The id of the last event that is stored for it. */
  lastEvent: number
}

/** What an API checks before it acts for a worker that it does not trust. */
export class ClaimRegister {
  constructor(private readonly connection: Connection) {}

  /** Undefined for a job that does not exist. */
  async about(proofs: ClaimProof[]): Promise<(ClaimFacts | undefined)[]> {
    if (proofs.length === 0) return []
    const args = proofs.flatMap(({ jid, slice, owner }) => [ticketFor(jid, slice), owner])
    const rows = await this.connection.script<([string, string, number, number] | [])[]>('claims/about', args)
    return rows.map((row) =>
      row.length === 0
        ? undefined
        : { pool: row[0], project: row[1], isHeld: row[2] === 1, lastEvent: row[3] },
    )
  }

  /** Those of the hosts of which the job has some word already. */
  async knownTo(jid: string, hosts: string[]): Promise<string[]> {
    const words = await this.connection.use((redis) => redis.hmget(key.verdicts(jid), ...hosts))
    return hosts.filter((_, index) => words[index] !== null)
  }
}
