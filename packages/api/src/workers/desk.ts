// What an API does for a worker that dials out. It keeps nothing that another API could not work out again.
import { authorise, type Caller, may, poolsOf, projectsOf } from '@exed/access'
import { heedingFreezes } from '@exed/admission'
import { ExedError, messageOf } from '@exed/core'
import { unsealWork } from '@exed/secrets'
import type { Claim, Row } from '@exed/store'
import type { Context } from '../context.js'
import { hostsNamedIn, soundOutcome, soundRow } from './contents.js'
import { boundTo, type Holding, Holdings, proofOf } from './holdings.js'
import type { CallName, Sent } from './schemas.js'
import { waitFor } from './waiting.js'

/** Redis fills a gap in a job's events, one by one. No failover loses more than this. */
const LONGEST_GAP = 200_000

export type Desk = {
  [Name in CallName]: (caller: Caller, sent: Sent<Name>, signal: AbortSignal) => Promise<unknown>
}

export function deskOf(context: Context): Desk {
  const { store, config, projects } = context
  const forWorker = heedingFreezes(context, store)
  const holdings = new Holdings(context)

  /** The worker as its token allows it to be. */
  function confined<Worker extends Sent<'claim'>['worker']>(caller: Caller, worker: Worker): Worker {
    authorise(caller, { serves: worker.pool })
    const own = worker.projects.filter((project) => may(caller, { project }))
    return { ...worker, id: boundTo(caller, worker.id), projects: own }
  }

  async function held(caller: Caller, proof: { ticket: string; owner: string }): Promise<Holding> {
    const holding = await holdings.of(caller, proof)
    if (!holding) throw new ExedError('wrong_phase', 'the worker does not hold that job')
    return holding
  }

  /** With its secrets open, and without what only the API needs. */
  async function handedOver({ spec, ageMs, cancelReason }: Claim, fail: (why: string) => Promise<void>) {
    try {
      const { ip: _ip, identities: _identities, notify: _notify, ...own } = unsealWork(context, spec)
      return { spec: own, ageMs, cancelReason }
    } catch (error) {
      return fail(messageOf(error)).then(() => null)
    }
  }

  return {
    hello: async (caller) => ({
      name: caller.name,
      pools: poolsOf(caller),
      projects: projectsOf(caller)!.map((name) => ({
        name,
        hasRepository: Boolean(projects.find(name)?.follower),
      })),
    }),

    async offers(caller, { worker, most, except }, signal) {
      const [seeker, taken] = [confined(caller, worker), new Set(except)]
      const look = () => store.lookout.ticketsFor(seeker, most, taken)
      return waitFor(look, (wake) => store.lookout.onOffer(seeker, wake), signal)
    },

    async cancels(_caller, _sent, signal) {
      const heard: true[] = []
      const listen = (wake: () => void) => forWorker.onCancel(() => (heard.push(true), wake()))
      return (await waitFor(async () => heard, listen, signal)).length > 0
    },

    async claim(caller, sent) {
      const [worker, proof] = [confined(caller, sent.worker), proofOf(caller, sent)]
      const [facts] = await store.claims.about([proof])
      if (!facts) return null
      authorise(caller, { project: facts.project, serves: facts.pool })
      if (facts.pool !== worker.pool) return null
      const claim = await forWorker.claim(worker, sent.ticket, proof.owner)
      if (typeof claim !== 'object') return claim ?? null
      return handedOver(claim, (error) =>
        forWorker.finish(claim, { phase: 'failed', error, isUnbegun: true }, error),
      )
    },

    async renew(caller, sent) {
      const worker = { ...confined(caller, sent.worker), token: caller.name }
      const proofs = sent.claims.map((claim) => proofOf(caller, claim))
      const [answers, errands] = await Promise.all([
        forWorker.renew(worker, proofs, sent.leaving),
        store.projects.counts(worker.projects),
      ])
      return {
        errands,
        answers: answers.map(({ owned, cancelReason }) => ({
          owned,
          cancelReason: owned ? cancelReason : '',
        })),
      }
    },

    checkout: async (caller, sent) => forWorker.noteCheckout((await held(caller, sent)).claim, sent.checkout),

    async commit(caller, sent) {
      const { project, commit } = (await held(caller, sent)).claim.spec
      const lending = commit ? projects.get(project).lend(commit, sent.wish) : undefined
      const parcel = await lending?.catch((error: unknown) => {
        throw new ExedError('no_such_ref', `the API cannot give it: ${messageOf(error)}`)
      })
      if (!parcel) throw new ExedError('forbidden', 'that is not the commit of the job')
      return parcel
    },

    async lock(caller, sent) {
      const holding = await held(caller, sent)
      const hosts = await holdings.selected(holding, sent.hosts, true)
      return hosts.length > 0 ? forWorker.lockLate(holding.claim, hosts) : { locked: [], held: [] }
    },

    async append(caller, sent) {
      const holding = await held(caller, sent)
      if (sent.after > holding.lastEvent + LONGEST_GAP)
        throw new ExedError('bad_parameter', 'after is far beyond the last event of the job')
      const rows = (sent.rows as Row[]).map(soundRow)
      const [stranger] = await holdings.strangersAmong(
        holding,
        rows.map(([, host]) => host),
      )
      if (stranger !== undefined)
        throw new ExedError('forbidden', `${JSON.stringify(stranger)} is no host of the job`)
      return rows.length === 0 || forWorker.append(holding.claim, sent.after, rows, sent.despiteFullMemory)
    },

    async facts(caller, { host, facts, isPart, ...proof }) {
      const holding = await held(caller, proof)
      // The name of a host that it has made may be that of a real one, in another project of its fleet.
      const isOwn = holding.claim.spec.hosts.includes(host)
        ? holding.hosts.has(host)
        : (await holdings.selected(holding, [host])).length > 0
      if (isOwn) await forWorker.keepFacts(holding.claim, host, { facts, isPart }, config.runner.retention)
      return isOwn
    },

    async finish(caller, sent) {
      const holding = await held(caller, sent)
      const strangers = await holdings.strangersAmong(holding, hostsNamedIn(sent.outcome))
      await forWorker.finish(
        holding.claim,
        soundOutcome(sent.outcome, strangers, context.keyring),
        sent.reason,
      )
      holdings.forget(sent, holding)
      return true
    },
  }
}
