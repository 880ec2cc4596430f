import { DEFAULT_PROJECT } from '@exed/core'
import { finishJob } from '../jobs/ending.js'
import { stalePlan } from '../jobs/errors.js'
import { closingEntry, decodeJob, type JobRecord } from '../jobs/record.js'
import { key } from '../keys.js'
import { consume } from '../offers/consume.js'
import { queueName } from '../offers/delivery.js'
import type { Parts } from '../parts.js'
import type { ProjectBoard } from '../projects/board.js'
import type { Hosts } from '../projects/hosts.js'
import { persist } from '../redis/persist.js'
import { gatherSlices } from '../slices/gather.js'
import { partsOf, sliceCount, ticketFor } from '../slices/slices.js'
import { encodeOutcome, missingFrom, queuesOf } from '../versions/index.js'
import type { ClaimProof, WorkerIdentity, WorkerStore } from './worker-store.js'

const proofOf = ({ jid, slice, owner }: ClaimProof) => [ticketFor(jid, slice), owner]

function whyNotToRun({ damage, stale, spec }: JobRecord, { features }: WorkerIdentity): string | undefined {
  if (damage ?? stale) return damage ?? stalePlan(...stale!).message
  // Only for a request that has more than its record says that it requires.
  const missing = missingFrom(features, spec)
  return missing.length > 0 ? `it needs ${missing.join(', ')}, which its worker lacks` : undefined
}

/** The store as a worker that reaches Redis itself sees it. */
export function claimsIn(parts: Parts, hosts: Hosts, board: ProjectBoard): WorkerStore {
  const { connection, replication, notifier, delivery, log } = parts

  const finish: WorkerStore['finish'] = async (claim, outcome, reason) => {
    if (claim.slice === undefined) return persist(() => finishJob(parts, claim, outcome))
    const args = [...proofOf(claim), encodeOutcome(outcome), closingEntry(claim.spec, reason)]
    await persist(() => replication.ifPossible('slices/end', args))
    await gatherSlices(parts, claim.jid, persist)
  }

  return {
    name: 'Redis',
    batchBytes: 2 ** 19,
    finish,
    onCancel: (listener) => notifier.listen(key.cancels, listener),
    generation: () => connection.generation,
    keepFacts: ({ spec }, host, facts, seconds) =>
      hosts.keepFacts(spec.fleet ?? DEFAULT_PROJECT, host, facts, seconds),

    onOffer({ pool, features, capacity }, take) {
      const stops = queuesOf(pool, features).map((queue) =>
        consume(connection, queueName(queue), capacity, log, ({ id }) => take(id)),
      )
      return () => Promise.allSettled(stops.map((stop) => stop()))
    },

    async claim(worker, ticket, owner) {
      const { jid, slice } = partsOf(ticket)
      type Reply = [ageMs: number, fields: string[]] | 'later' | null
      const args = [ticket, owner, JSON.stringify(worker.features), worker.id]
      const reply = await replication.strictly<Reply>(
        slice === undefined ? 'claims/claim' : 'slices/claim',
        args,
      )
      if (!Array.isArray(reply)) return reply ?? undefined

      const record = decodeJob(jid, [reply[1], [], 'leased'])!
      const { spec, cancelReason, kind } = record
      const claim = { jid, slice, owner, spec, ageMs: reply[0], cancelReason }
      const error = whyNotToRun(record, worker)
      if (error) await finish(claim, { phase: 'failed', error, isUnbegun: true }, error)
      else if (kind === 'sliced' && slice === undefined)
        delivery.offer(
          await persist(() => replication.ifPossible('slices/divide', [jid, owner, sliceCount(spec)])),
        )
      else return claim
      return undefined
    },

    async renew(worker, claims, leaving) {
      const answers = await connection.script<[number, string][]>('claims/renew', [
        worker.id,
        JSON.stringify(queuesOf(worker.pool, worker.features)),
        leaving ? '' : JSON.stringify(worker),
        ...claims.flatMap(proofOf),
      ])
      return answers.map(([owned, cancelReason]) => ({ owned: owned === 1, cancelReason }))
    },

    async noteCheckout({ jid }, checkout) {
      const noted = await connection.script<string>('claims/checkout', [jid, JSON.stringify(checkout)])
      return JSON.parse(noted) as typeof checkout
    },

    async lockLate(claim, late) {
      const { fleet = '', project = DEFAULT_PROJECT } = claim.spec
      const args = [...proofOf(claim), fleet, JSON.stringify(late)]
      const reply = await replication.strictly<[string[], [string, string][]] | null>('locks/take_late', args)
      if (!reply) throw new Error('it was given up as lost')
      // An API that does not know of them would hide the job from a caller who is confined to some hosts.
      await board.announce('refresh', project)
      return { locked: reply[0], held: reply[1].map(([host, jid]) => ({ host, jid })) }
    },

    async append(claim, after, rows, despiteFullMemory) {
      const args = [...proofOf(claim), after, despiteFullMemory ? 'despite full memory' : '', ...rows.flat()]
      return (await replication.ifPossible('events/append', args)) === 1
    },
  }
}
