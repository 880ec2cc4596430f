// Which jobs a worker holds, and which hosts it may speak of. Nothing that it says of either is believed.
import { createHash } from 'node:crypto'
import { type Caller, hostScope, may, type TokenRecord } from '@exed/access'
import { ExedError, type Inventory, messageOf, operationNamed } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { callersTargets, selectedBy } from '@exed/core/targets'
import { type Claim, type ClaimProof, hostsOfSlice, partsOf } from '@exed/store'
import type { Context } from '../context.js'

const MOST_KEPT = 1000

export interface Holding {
  claim: Claim
  lastEvent: number
  /** Those that it has been found to have. */
  hosts: Set<string>
}

/** An id that only this token can arrive at, so that it cannot pass for another worker or owner. */
export function boundTo(caller: Caller, id: string): string {
  return createHash('sha256')
    .update(`${(caller as TokenRecord).sha256} ${id}`)
    .digest('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}

export const proofOf = (
  caller: Caller,
  { ticket, owner }: { ticket: string; owner: string },
): ClaimProof => ({
  ...partsOf(ticket),
  owner: boundTo(caller, owner),
})

export class Holdings {
  private readonly kept = new Map<string, Omit<Holding, 'lastEvent'>>()

  private readonly failingSince = new WeakMap<Claim, number>()

  constructor(private readonly context: Context) {}

  /** Undefined unless the caller holds the job now. */
  async of(caller: Caller, given: { ticket: string; owner: string }): Promise<Holding | undefined> {
    const { store } = this.context
    const proof = proofOf(caller, given)
    const [facts] = await store.claims.about([proof])
    const name = `${given.ticket} ${proof.owner}`
    if (!facts?.isHeld || !may(caller, { project: facts.project, serves: facts.pool })) {
      this.kept.delete(name)
      return undefined
    }
    let kept = this.kept.get(name)
    if (!kept) {
      const { spec } = await store.jobs.get(proof.jid)
      const hosts = proof.slice === undefined ? spec.hosts : hostsOfSlice(spec, proof.slice)
      kept = { claim: { ...proof, spec, ageMs: 0 }, hosts: new Set(hosts) }
      if (this.kept.size >= MOST_KEPT) this.kept.delete(this.kept.keys().next().value!)
      this.kept.set(name, kept)
    }
    return { ...kept, lastEvent: facts.lastEvent }
  }

  forget({ ticket }: { ticket: string }, { claim }: Holding): void {
    this.kept.delete(`${ticket} ${claim.owner}`)
  }

  /** Those of the hosts that the job's targets select by now, within what its caller may touch. */
  selected({ claim }: Holding, hosts: string[], isFresh = false): Promise<string[]> {
    const choice = callersTargets(claim.spec.reach)
    const ofJob = new Set(claim.spec.hosts)
    if (!choice) return Promise.resolve([])
    return this.withInventory(claim, async (inventory) => {
      if (isFresh) inventory.refresh?.()
      const selected = new Set(await selectedBy(inventory, choice.targets))
      const inScope = await hostScope(inventory, { hosts: choice.scope })
      return hosts.filter((host) => !ofJob.has(host) && selected.has(host) && inScope(host))
    })
  }

  /** Those of the hosts that are not the job's. A playbook may come to more than its targets, and may make some. */
  async strangersAmong(holding: Holding, named: string[]): Promise<string[]> {
    const { claim, hosts } = holding
    const others = [...new Set(named)].filter((host) => !hosts.has(host))
    if (others.length === 0 || operationNamed(claim.spec.operate).single) return others

    const ofJob = new Set(claim.spec.hosts)
    const listed = new Set(await this.withInventory(claim, (inventory) => inventory.match('all')))
    const joined = await this.context.store.claims.knownTo(claim.jid, others)
    const made = others.filter((host) => !listed.has(host) && !/\p{Cc}/u.test(host))
    const room = 2 * this.context.config.limits.max_targets
    for (const host of [...joined, ...made, ...(await this.selected(holding, others))])
      if (!ofJob.has(host) && hosts.size < room) hosts.add(host)
    return others.filter((host) => !hosts.has(host))
  }

  /** A worker asks again after a 503, and keeps its job's hosts meanwhile. So that has an end. */
  private async withInventory<T>(claim: Claim, action: (inventory: Inventory) => Promise<T>): Promise<T> {
    const { project, commit } = claim.spec
    try {
      const result = await this.context.projects
        .get(project)
        .use(({ executors }) => action(executors.inventory), commit)
      this.failingSince.delete(claim)
      return result
    } catch (error) {
      const since = this.failingSince.get(claim) ?? performance.now()
      this.failingSince.set(claim, since)
      if (performance.now() - since < 2 * LEASE.ms) throw error
      throw new ExedError(
        'bad_parameter',
        `the API cannot tell which hosts the job may have: ${messageOf(error)}`,
      )
    }
  }
}
