import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { DEFAULT_PROJECT, ExedError, type Logger, messageOf, stringifyExact } from '@exed/core'
import type { HandedStat } from '@exed/core/work'
import { Keyring } from '@exed/secrets'
import {
  type Claim,
  type ClaimProof,
  type ErrandCount,
  Errands,
  isOutage,
  partsOf,
  persist,
  ticketFor,
  type WorkerIdentity,
  type WorkerStore,
} from '@exed/store'
import { Line } from './line.js'

/** How long the API holds a question that has no answer yet, and how long it may take over git or an inventory. */
const [POLL_MS, SLOW_MS] = [11_000, 300_000]
const RETRY_MS = 200

export interface Welcome {
  /** Of the token. */
  name: string
  pools: string[]
  projects: { name: string; hasRepository: boolean }[]
}

export interface Serving {
  /** Those that this worker has, of the ones that its token allows. */
  projects: string[]
  onErrand(errand: ErrandCount): void
  /** The API no longer takes its token. */
  onRevoked(error: Error): void
}

const proofOf = ({ jid, slice, owner }: ClaimProof) => ({ ticket: ticketFor(jid, slice), owner })
const isRefusal = (error: unknown): error is ExedError => ExedError.is(error) && !isOutage(error)

/** The store, for a worker that has only a token and the address of an API. */
export class RemoteStore implements WorkerStore {
  readonly name = 'the API'
  /** More than Redis would get, since each batch waits out a longer way. */
  readonly batchBytes = 2 ** 20
  /** Only this process has its key. What it seals is opened again before it is sent. */
  readonly keyring = new Keyring([randomBytes(32).toString('hex')])
  private readonly line: Line
  private readonly errands = new Errands()
  private readonly held = new Map<string, Claim>()
  private serving?: Serving
  private revoked?: ExedError

  constructor(
    servers: URL[],
    token: string,
    private readonly log: Logger,
  ) {
    this.line = new Line(servers, token, log)
  }

  hello(): Promise<Welcome> {
    return this.line.call('hello', {})
  }

  serve(serving: Serving): void {
    this.serving = serving
  }

  close(): void {
    this.line.close()
  }

  generation(): number {
    return this.line.generation
  }

  onOffer(identity: WorkerIdentity, take: (ticket: string) => Promise<'later' | void>) {
    const taking = new Map<string, Promise<unknown>>()
    const stop = this.keepAsking(async (isStopped) => {
      while (taking.size >= identity.capacity) await Promise.race(taking.values())
      const asked = {
        worker: this.workerOf(identity),
        most: identity.capacity - taking.size,
        except: [...taking.keys()],
      }
      for (const ticket of await this.call<string[]>('offers', asked, POLL_MS))
        if (!isStopped())
          taking.set(
            ticket,
            take(ticket).finally(() => taking.delete(ticket)),
          )
    })
    return async () => stop()
  }

  onCancel(listener: () => void): () => void {
    return this.keepAsking(async (isStopped) => {
      if ((await this.call<boolean>('cancels', {}, POLL_MS)) && !isStopped()) listener()
    })
  }

  async claim(identity: WorkerIdentity, ticket: string, owner: string) {
    type Answer = Omit<Claim, keyof ClaimProof> | 'later' | null
    const answer = await this.call<Answer>('claim', { worker: this.workerOf(identity), ticket, owner })
    if (!answer || answer === 'later') return answer ?? undefined
    const claim = { ...answer, ...partsOf(ticket), owner }
    this.held.set(owner, claim)
    return claim
  }

  renew: WorkerStore['renew'] = async (report, claims, leaving) => {
    type Answer = { answers: Awaited<ReturnType<WorkerStore['renew']>>; errands: ErrandCount[] }
    const sent = {
      worker: { ...report, projects: this.serving!.projects },
      claims: claims.map(proofOf),
      leaving,
    }
    const { answers, errands } = await this.call<Answer>('renew', sent).catch((error: unknown) => {
      if (!this.revoked) throw error
      return { answers: claims.map(() => ({ owned: false, cancelReason: '' })), errands: [] }
    })
    for (const errand of this.errands.newAmong(errands)) this.serving!.onErrand(errand)
    return answers
  }

  noteCheckout: WorkerStore['noteCheckout'] = (claim, checkout) =>
    this.call('checkout', { ...proofOf(claim), checkout })

  lockLate: WorkerStore['lockLate'] = (claim, hosts) =>
    this.call('lock', { ...proofOf(claim), hosts }, SLOW_MS)

  append: WorkerStore['append'] = (claim, after, rows, despiteFullMemory) =>
    this.call<boolean>('append', { ...proofOf(claim), after, rows, despiteFullMemory }).catch(
      (error: unknown) => this.unlessDisowned(claim, error),
    )

  keepFacts: WorkerStore['keepFacts'] = (claim, host, facts) =>
    this.call('facts', { ...proofOf(claim), host, ...facts })

  finish: WorkerStore['finish'] = async (claim, { report, ...rest }, reason) => {
    const outcome = {
      ...rest,
      report: report && { ...report, handed: report.handed?.map((stat) => this.opened(stat)) },
    }
    await persist(() => this.call('finish', { ...proofOf(claim), outcome, reason }))
      .catch((error: unknown) => this.unlessDisowned(claim, error))
      .finally(() => this.held.delete(claim.owner))
  }

  /** The API gives only the commit of a job that this worker holds. */
  readonly borrow = async (project: string, wish: string): Promise<Buffer | undefined> => {
    const isFor = ({ spec }: Claim) =>
      (spec.project ?? DEFAULT_PROJECT) === project && wish.startsWith(spec.commit ?? ' ')
    const claim = [...this.held.values()].findLast(isFor)
    return claim && persist(() => this.call<Buffer>('commit', { ...proofOf(claim), wish }, SLOW_MS))
  }

  private workerOf({ id, pool, features, capacity }: WorkerIdentity) {
    return { id, pool, features, capacity, projects: this.serving!.projects }
  }

  private opened(stat: HandedStat): object {
    if (!('sealed' in stat)) return stat
    return { name: stat.name, host: stat.host, secret: stringifyExact(this.keyring.open(stat.sealed)) }
  }

  private async call<T>(name: string, sent: object, waitMs?: number): Promise<T> {
    if (this.revoked) throw this.revoked
    return this.line.call<T>(name, sent, waitMs).catch((error: unknown) => {
      if (isRefusal(error) && error.code === 'unauthorized' && !this.revoked) {
        this.revoked = error
        this.serving!.onRevoked(error)
      }
      throw error
    })
  }

  /** What the API refuses for good ends the job here too. */
  private unlessDisowned({ jid }: Claim, error: unknown): false {
    if (!isRefusal(error)) throw error
    if (!['wrong_phase', 'unauthorized'].includes(error.code))
      this.log.error({ jid }, `the API refuses the job's results: ${error.message}`)
    return false
  }

  private keepAsking(ask: (isStopped: () => boolean) => Promise<void>): () => void {
    let [isStopped, lastFailure] = [false, '']
    const shouldStop = () => isStopped || this.revoked !== undefined
    void (async () => {
      while (!shouldStop()) {
        await ask(shouldStop).catch((error: unknown) => {
          if (!isOutage(error) && !shouldStop() && lastFailure !== messageOf(error))
            this.log.error((lastFailure = messageOf(error)))
          return sleep(RETRY_MS)
        })
      }
    })()
    return () => void (isStopped = true)
  }
}
