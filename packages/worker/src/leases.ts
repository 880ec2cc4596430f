import { type Logger, operationNamed } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { repeat } from '@exed/core/service'
import { Stop } from '@exed/engine'
import type { Claim, WorkerReport, WorkerStore } from '@exed/store'

const { beatMs: RENEW_MS, giveUpMs: GIVE_UP_MS, frozenMs: FROZEN_MS } = LEASE

/** A step has no locks of its own, but its run's are released once the step counts as lost. */
const reliesOnLocks = ({ spec }: Claim) => operationNamed(spec.operate).exclusive || spec.partOf !== undefined

/** A running job's right to go on. */
export class Lease {
  /** Aborted when the job should stop. It may still tidy up. */
  readonly stop = new AbortController()
  /** Aborted when the job's hosts may belong to another job, and it must not touch them again. */
  readonly fence = new AbortController()

  constructor(
    readonly claim: Claim,
    /** When the last renewal that succeeded was sent. */
    public renewedAt: number,
  ) {}

  revoke(why: string): void {
    const reason = new Stop('lost', why)
    this.fence.abort(reason)
    this.stop.abort(reason)
  }
}

/** Keeps a worker's leases alive, and stops the jobs that were cancelled or can no longer be trusted. */
export class Leases {
  readonly held = new Set<Lease>()
  leaving = false
  private lastWatch = performance.now()
  private readonly stops: (() => void)[]

  constructor(
    private readonly store: WorkerStore,
    private readonly describeWorker: () => Omit<WorkerReport, 'running'>,
    log: Logger,
  ) {
    const watchdog = setInterval(() => this.watch(), RENEW_MS / 4)
    this.stops = [
      () => clearInterval(watchdog),
      repeat(RENEW_MS, log, () => this.renew()),
      // The next regular renewal makes up for one that fails here.
      store.onCancel(() => void this.renew().catch(() => {})),
    ]
  }

  /** Also called just before work starts, since a process that thaws may get there before any timer. */
  watch(): void {
    const now = performance.now()
    const frozenSince = now - this.lastWatch > FROZEN_MS ? this.lastWatch : undefined
    this.lastWatch = now
    for (const lease of this.held) {
      if (frozenSince !== undefined && now - lease.renewedAt > FROZEN_MS) {
        lease.revoke(`its worker was frozen for ${Math.round((now - frozenSince) / 1000)} s`)
      } else if (reliesOnLocks(lease.claim) && now - lease.renewedAt > GIVE_UP_MS) {
        lease.revoke(`its worker could not reach ${this.store.name}, and so could not keep the hosts locked`)
      }
    }
  }

  async renew(): Promise<void> {
    const leases = [...this.held]
    const sentAt = performance.now()
    const report = { ...this.describeWorker(), running: leases.length }
    const claims = leases.map(({ claim }) => claim)
    const answers = await this.store.renew(report, claims, this.leaving)
    for (const [index, { owned, cancelReason }] of answers.entries()) {
      const lease = leases[index]!
      if (!owned) lease.revoke('it was given up as lost')
      else if (cancelReason) lease.stop.abort(new Stop('cancelled', cancelReason))
      lease.renewedAt = Math.max(lease.renewedAt, sentAt)
    }
  }

  close(): void {
    for (const stop of this.stops) stop()
  }
}
