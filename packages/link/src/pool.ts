import { setting, type SettingValues, type SshRoute } from '@exed/core'
import { unlessAborted } from '@exed/core/service'
import { SudoHelpers, isGuest } from './sudo-helpers.js'
import { paced } from './handshakes.js'
import { Link } from './link.js'
import { type Call, type FileOps, LinkError, type Outcome } from './types.js'

/** The [ssh] section. */
export const LINK_SETTINGS = {
  fanout: setting.integer(128, 1, 10_000),
  idle_timeout: setting.duration(300, 0.1),
  max_age: setting.duration(3600, 0.1),
  max_links: setting.integer(512, 1, 100_000),
  warm: setting.text(),
}

export type LinkLimits = SettingValues<typeof LINK_SETTINGS>

/** A link that has been quiet for longer is probed first, since a command is never sent twice. */
export const TRUST_MS = 1000

/** How long it is remembered that a host has no Python, or refuses sudo. */
const REFUSAL_MS = 30_000
// A helper exits after a quarter of an hour of silence.
const KEEP_AWAKE_MS = 120_000

/** How long another user's helper waits for the next step of the work that it was started for. */
const GUEST_IDLE_MS = 5000

/** One login. */
interface Slot {
  route: SshRoute
  opening: Promise<Link>
  link?: Link
  sudoHelpers: SudoHelpers
  renewing?: Promise<void>
  users: number
  idleSince: number
}

export interface Use {
  /** A link that has been quiet for longer is probed first. */
  trustMs: number
  /** Stands for the work that this is part of, in `vacate`. */
  owner: unknown
}

export const asLogin = (route: SshRoute) => ({ ...route, become: undefined, becomePassword: undefined })
const keyOf = ({ argv, agent, python, password, realm, sandbox }: SshRoute) =>
  JSON.stringify([argv, agent, python, password, realm, sandbox?.handed])
const refusalKeyOf = (route: SshRoute) => keyOf(route) + JSON.stringify([route.become, route.becomePassword])
const isSameHost = (a: SshRoute, b: SshRoute) =>
  a.argv.length === b.argv.length && a.argv.every((word, index) => word === b.argv[index])

/** The open links, one for each way of logging in to a host. */
export class LinkPool {
  /** The slots that take new work, least recently used first. */
  private readonly current = new Map<string, Slot>()
  /** Those too, that are only finishing what they have. */
  private readonly all = new Set<Slot>()
  /** So that a request looks at those logins only that may have another user's helper. */
  private readonly withGuests = new Set<Slot>()
  private readonly refusals = new Map<string, { error: LinkError; until: number }>()
  private readonly waitingForRoom: (() => void)[] = []
  private readonly sweeper: NodeJS.Timeout

  constructor(readonly limits: LinkLimits) {
    this.sweeper = setInterval(() => this.sweep(), Math.min(5000, limits.idle_timeout * 500)).unref()
  }

  get size(): number {
    return this.all.size
  }

  /** Runs a request once, on a helper that has seen the host as it is now. Throws only if nothing was sent. */
  run(route: SshRoute, call: Call, use: Use): Promise<Outcome> {
    return this.untilTaken(route, call.signal, use, (link, login, despiteChanges) => {
      if (call.fileOps) call.fileOps.despiteChanges = despiteChanges
      return link.run({ ...call, request: { ...call.request, despiteChanges } }, login)
    })
  }

  runFileOps(route: SshRoute, fileOps: FileOps, signal: AbortSignal, use: Use): Promise<Outcome> {
    return this.untilTaken(asLogin(route), signal, use, (link, _login, despiteChanges) =>
      link.runFileOps(Object.assign(fileOps, { despiteChanges })),
    )
  }

  /** Gives `action` a link that answers, connecting again if need be. Throws only before `action` is called. */
  async use<T>(
    route: SshRoute,
    signal: AbortSignal,
    { trustMs, owner }: Use,
    action: (link: Link, login: Link) => Promise<T>,
  ): Promise<T> {
    for (let silences = 0, renewals = 0; ;) {
      this.throwIfRefused(route)
      const slot = await this.enter(asLogin(route), signal)
      try {
        const login = await unlessAborted(slot.opening, signal)
        if (login.stale && !login.lastResort) {
          // A host that has changed again by the time of each new login is taken as it is.
          if (++renewals > 2) login.lastResort = true
          else await unlessAborted((slot.renewing ??= this.renew(slot, login)), signal)
          continue
        }
        const link = (route.become && slot.sudoHelpers.ready(route)) || login
        const alive = !link.broken && (performance.now() - link.heardAt < trustMs || (await link.probe()))
        signal.throwIfAborted()
        if (!alive) {
          this.retire(slot)
          if (++silences === 2) throw new LinkError('unreachable', link.broken ?? 'the host did not answer')
          continue
        }
        if (!route.become) return await action(login, login)
        if (isGuest(route)) this.withGuests.add(slot)
        const done = await slot.sudoHelpers.use(login, route, owner, async (opening) => {
          const helper = await unlessAborted(opening, signal).catch((error: unknown) => {
            if (login.stale && !login.lastResort) return undefined
            throw this.noteRefusal(route, error)
          })
          return helper && { result: await action(helper, login) }
        })
        if (done) return done.result
      } finally {
        this.leave(slot)
      }
    }
  }

  /**
   * Ends the idle helpers of users other than root that `owner` has used. Before a request by
   * `next`, those on its host go too, whoever used them, but not the one that it is for.
   */
  async vacate(owner: unknown, next?: SshRoute): Promise<void> {
    const leaving: Promise<unknown>[] = []
    for (const slot of this.withGuests) {
      const nearby = next !== undefined && isSameHost(slot.route, next)
      const gone = slot.sudoHelpers.dismiss((guest) => nearby || guest.owner === owner, next)
      if (nearby || slot.sudoHelpers.lastOwner === owner) leaving.push(...gone)
    }
    await Promise.all(leaving)
  }

  /** The next use of this host logs in anew. A sandbox has a say only in its own logins. */
  reset(route: SshRoute): void {
    const isMeant = (other: SshRoute) =>
      isSameHost(other, route) && (!route.sandbox || other.realm === route.realm)
    for (const slot of this.current.values()) if (isMeant(slot.route)) this.retire(slot)
    this.refusals.clear()
  }

  /** Ends every login of a realm that is not to be used again. */
  forget(realm: string): void {
    for (const slot of this.all) if (slot.route.realm === realm) this.retire(slot)
  }

  close(): void {
    clearInterval(this.sweeper)
    this.current.clear()
    for (const slot of this.all) this.discard(slot)
  }

  private async untilTaken(
    route: SshRoute,
    signal: AbortSignal,
    use: Use,
    send: (link: Link, login: Link, despiteChanges?: true) => Promise<Outcome>,
  ): Promise<Outcome> {
    for (let tries = 1; ; tries++) {
      const outcome = await this.use(route, signal, use, (link, login) =>
        send(link, login, tries > 2 || undefined),
      )
      if (outcome.type !== 'refused' || !outcome.stale) return outcome
    }
  }

  private async enter(route: SshRoute, signal: AbortSignal): Promise<Slot> {
    const key = keyOf(route)
    for (;;) {
      signal.throwIfAborted()
      this.throwIfRefused(route)
      let slot = this.current.get(key)
      if (slot && this.isSpent(slot)) this.retire(slot)
      slot =
        this.current.get(key) ??
        (this.makeRoom()
          ? this.hold(
              route,
              paced(() => Link.open(route)),
            )
          : undefined)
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

  private hold(route: SshRoute, opening: Promise<Link>): Slot {
    const slot: Slot = {
      route,
      opening,
      sudoHelpers: new SudoHelpers(),
      users: 0,
      idleSince: performance.now(),
    }
    this.all.add(slot)
    opening.then(
      (link) => (slot.link = link),
      (error: unknown) => {
        this.noteRefusal(route, error)
        this.retire(slot)
      },
    )
    return slot
  }

  /** A role may have just locked new logins out. Ansible then goes on over the one that it has, and so do we. */
  private async renew(slot: Slot, stale: Link): Promise<void> {
    const fresh = await paced(() => Link.open(slot.route)).catch(() => undefined)
    if (!fresh) return void (stale.lastResort = true)
    if (this.current.get(keyOf(slot.route)) !== slot) return void fresh.close()
    this.retire(slot)
    this.current.set(keyOf(slot.route), this.hold(slot.route, Promise.resolve(fresh)))
  }

  private noteRefusal(route: SshRoute, error: unknown): unknown {
    if (error instanceof LinkError && ['no-python', 'rejected'].includes(error.reason))
      this.refusals.set(refusalKeyOf(route), { error, until: performance.now() + REFUSAL_MS })
    return error
  }

  private throwIfRefused(route: SshRoute): void {
    const refusal = this.refusals.get(refusalKeyOf(route))
    if (refusal && refusal.until > performance.now()) throw refusal.error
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
    return link.broken !== undefined || performance.now() - link.openedAt > this.limits.max_age * 1000
  }

  private retire(slot: Slot): void {
    if (this.current.get(keyOf(slot.route)) === slot) this.current.delete(keyOf(slot.route))
    if (slot.users === 0) this.discard(slot)
  }

  private discard(slot: Slot): void {
    this.withGuests.delete(slot)
    if (!this.all.delete(slot)) return
    slot.opening.then(
      (link) => void link.close(),
      () => {},
    )
  }

  private sweep(): void {
    const now = performance.now()
    for (const [key, { until }] of this.refusals) if (until < now) this.refusals.delete(key)
    for (const slot of this.current.values()) {
      const idle = slot.users === 0 && now - slot.idleSince > this.limits.idle_timeout * 1000
      if (idle || this.isSpent(slot)) this.retire(slot)
      void slot.sudoHelpers.dismiss(({ idleMs }) => idleMs > GUEST_IDLE_MS)
      for (const link of [slot.link, ...slot.sudoHelpers.links()])
        if (link && now - link.heardAt > KEEP_AWAKE_MS) void link.probe()
    }
  }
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
