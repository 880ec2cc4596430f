import { setting, type SettingValues, type SshRoute } from '@exed/core'
import { paced } from './handshakes.js'
import { Link } from './link.js'
import { LinkError } from './types.js'

/** The [ssh] section. */
export const LINK_SETTINGS = {
  fanout: setting.integer(128, 1, 10_000),
  idle_timeout: setting.duration(300, 0.1),
  max_age: setting.duration(3600, 0.1),
  max_links: setting.integer(512, 1, 100_000),
}

export type LinkLimits = SettingValues<typeof LINK_SETTINGS>

/** How long it is remembered that a host has no Python, or refuses sudo. */
const REFUSAL_MS = 30_000
// A helper exits after a quarter of an hour of silence.
const KEEP_AWAKE_MS = 120_000

interface Slot {
  route: SshRoute
  opening: Promise<Link>
  link?: Link
  users: number
  idleSince: number
}

const keyOf = ({ argv, become, python }: SshRoute) => JSON.stringify([argv, become, python])

/** The open links, one for each way of reaching a host as a user. */
export class LinkPool {
  /** The slots that take new work, least recently used first. */
  private readonly current = new Map<string, Slot>()
  /** Those too, that are only finishing what they have. */
  private readonly all = new Set<Slot>()
  private readonly refusals = new Map<string, { error: LinkError; until: number }>()
  private readonly waitingForRoom: (() => void)[] = []
  private readonly sweeper: NodeJS.Timeout

  constructor(readonly limits: LinkLimits) {
    this.sweeper = setInterval(() => this.sweep(), Math.min(5000, limits.idle_timeout * 500)).unref()
  }

  get size(): number {
    return this.all.size
  }

  /**
   * Gives `action` a link that has answered within `trustMs`, connecting again if need be.
   * Throws only before `action` is called.
   */
  async use<T>(
    route: SshRoute,
    signal: AbortSignal,
    trustMs: number,
    action: (link: Link) => Promise<T>,
  ): Promise<T> {
    for (let tries = 1; ; tries++) {
      const slot = await this.enter(route, signal)
      try {
        const link = await unlessAborted(slot.opening, signal)
        const alive = !link.broken && (performance.now() - link.heardAt < trustMs || (await link.probe()))
        signal.throwIfAborted()
        if (alive) return await action(link)
        this.retire(slot)
        if (tries === 2) throw new LinkError('unreachable', link.broken ?? 'the host did not answer')
      } finally {
        this.leave(slot)
      }
    }
  }

  /** The next use of this host logs in anew, as whichever user. */
  reset({ argv }: SshRoute): void {
    for (const slot of this.current.values())
      if (slot.route.argv.join('\0') === argv.join('\0')) this.retire(slot)
    this.refusals.clear()
  }

  close(): void {
    clearInterval(this.sweeper)
    for (const slot of this.all) this.discard(slot)
  }

  private async enter(route: SshRoute, signal: AbortSignal): Promise<Slot> {
    const key = keyOf(route)
    for (;;) {
      signal.throwIfAborted()
      const refusal = this.refusals.get(key)
      if (refusal && refusal.until > performance.now()) throw refusal.error
      let slot = this.current.get(key)
      if (slot && this.isSpent(slot)) this.retire(slot)
      slot = this.current.get(key) ?? (this.makeRoom() ? this.open(key, route) : undefined)
      if (slot) {
        slot.users++
        this.current.delete(key)
        this.current.set(key, slot)
        return slot
      }
      await unlessAborted(new Promise<void>((resolve) => this.waitingForRoom.push(resolve)), signal)
    }
  }

  private leave(slot: Slot): void {
    slot.idleSince = performance.now()
    if (--slot.users > 0) return
    if (this.current.get(keyOf(slot.route)) !== slot) this.discard(slot)
    for (const wake of this.waitingForRoom.splice(0)) wake()
  }

  private open(key: string, route: SshRoute): Slot {
    const slot: Slot = {
      route,
      opening: paced(() => Link.open(route)),
      users: 0,
      idleSince: performance.now(),
    }
    this.all.add(slot)
    slot.opening.then(
      (link) => (slot.link = link),
      (error: unknown) => {
        if (error instanceof LinkError && error.reason !== 'unreachable') {
          this.refusals.set(key, { error, until: performance.now() + REFUSAL_MS })
        }
        this.retire(slot)
      },
    )
    return slot
  }

  private makeRoom(): boolean {
    for (const slot of this.current.values()) {
      if (this.all.size < this.limits.max_links) break
      if (slot.users === 0) this.retire(slot)
    }
    return this.all.size < this.limits.max_links
  }

  private isSpent({ link }: Slot): boolean {
    if (!link) return false
    return (
      link.broken !== undefined ||
      link.stale ||
      performance.now() - link.openedAt > this.limits.max_age * 1000
    )
  }

  private retire(slot: Slot): void {
    if (this.current.get(keyOf(slot.route)) === slot) this.current.delete(keyOf(slot.route))
    if (slot.users === 0) this.discard(slot)
  }

  private discard(slot: Slot): void {
    if (!this.all.delete(slot)) return
    slot.opening.then(
      (link) => link.close(),
      () => {},
    )
  }

  private sweep(): void {
    const now = performance.now()
    for (const [key, { until }] of this.refusals) if (until < now) this.refusals.delete(key)
    for (const slot of this.current.values()) {
      const idle = slot.users === 0 && now - slot.idleSince > this.limits.idle_timeout * 1000
      if (idle || this.isSpent(slot)) this.retire(slot)
      else if (slot.link && now - slot.link.heardAt > KEEP_AWAKE_MS) void slot.link.probe()
    }
  }
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error)
    signal.addEventListener('abort', abort)
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
    if (signal.aborted) abort()
  })
}

let shared: { pool: LinkPool; holders: number } | undefined

/** The pool that all executors of this process use. It closes when the last lets go. */
export function holdSharedPool(limits: LinkLimits): { pool: LinkPool; release(): void } {
  const held = (shared ??= { pool: new LinkPool(limits), holders: 0 })
  held.holders++
  return {
    pool: held.pool,
    release() {
      if (--held.holders > 0) return
      held.pool.close()
      shared = undefined
    },
  }
}
