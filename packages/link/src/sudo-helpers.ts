import type { SshRoute } from '@exed/core'
import type { Link } from './link.js'

/** How long a request waits for other users' helpers to leave. */
const LEAVING_MS = 3000

interface SudoHelper {
  opening: Promise<Link>
  link?: Link
  users: number
  idleSince: number
  /** Set if it runs as a user other than root: the work that last used it. */
  guestOf?: { owner: unknown }
}

const keyOf = ({ become, becomePassword }: SshRoute) => JSON.stringify([become, becomePassword])

export function isGuest({ become = [] }: SshRoute): boolean {
  return become.at(-2) === '-u' && !['root', '#0'].includes(become.at(-1)!)
}

/**
 * The helpers that sudo has started over one login, one for each user. Those of users other than root
 * are guests, and stay only while they are in use: an account that has a process cannot be changed.
 */
export class SudoHelpers {
  /** The work that last had a guest here. */
  lastOwner: unknown
  private readonly current = new Map<string, SudoHelper>()
  private readonly leaving = new Set<Promise<unknown>>()

  /** The helper for the route, if it is there already. */
  ready(route: SshRoute): Link | undefined {
    const { link } = this.current.get(keyOf(route)) ?? {}
    return link?.broken || link?.stale ? undefined : link
  }

  async use<T>(login: Link, route: SshRoute, owner: unknown, action: (link: Promise<Link>) => Promise<T>) {
    const key = keyOf(route)
    let helper = this.current.get(key)
    if (helper?.link && !this.ready(route)) this.retire(key, helper)
    helper = this.current.get(key) ?? this.open(key, login, route)
    if (isGuest(route)) helper.guestOf = { owner: (this.lastOwner = owner) }
    helper.users++
    try {
      return await action(helper.opening)
    } finally {
      helper.users--
      helper.idleSince = performance.now()
      if (this.current.get(key) !== helper) this.retire(key, helper)
    }
  }

  /** Ends the idle guests that `chosen` picks, and returns a promise for each helper that is still leaving. */
  dismiss(
    chosen: (guest: { owner: unknown; idleMs: number }) => boolean,
    except?: SshRoute,
  ): Promise<unknown>[] {
    for (const [key, helper] of this.current) {
      if (!helper.guestOf || helper.users > 0 || (except && key === keyOf(except))) continue
      if (chosen({ ...helper.guestOf, idleMs: performance.now() - helper.idleSince }))
        this.retire(key, helper)
    }
    return [...this.leaving]
  }

  links(): Link[] {
    return [...this.current.values()].flatMap(({ link }) => link ?? [])
  }

  private open(key: string, login: Link, route: SshRoute): SudoHelper {
    const helper: SudoHelper = {
      opening: login.openSudoHelper(route),
      users: 0,
      idleSince: performance.now(),
    }
    this.current.set(key, helper)
    helper.opening.then(
      (link) => (helper.link = link),
      () => this.retire(key, helper),
    )
    return helper
  }

  private retire(key: string, helper: SudoHelper): void {
    if (this.current.get(key) === helper) this.current.delete(key)
    if (helper.users > 0) return
    const gone: Promise<unknown> = Promise.race([
      helper.opening.then((link) => link.close()).catch(() => {}),
      new Promise((resolve) => setTimeout(resolve, LEAVING_MS).unref()),
    ]).finally(() => this.leaving.delete(gone))
    this.leaving.add(gone)
  }
}
