import { type Inventory, type Logger, messageOf, type Run, type SshRoute } from '@exed/core'
import { repeat } from '@exed/core/service'
import { asLogin, LinkError, type LinkPool } from '@exed/link'
import pMap from 'p-map'

const LONGEST_PERIOD_MS = 30_000
const LONGEST_PAUSE_MS = 3_600_000

interface Setback {
  route: string
  pauseMs: number
  until: number
}

/** Opens links to the hosts of `[ssh] warm`, and uses them often enough that they never count as idle. */
export class WarmLinks {
  private readonly setbacks = new Map<string, Setback>()
  private readonly closing = new AbortController()
  private readonly periodMs: number
  private lastComplaint = ''

  constructor(
    private readonly pattern: string,
    private readonly pool: LinkPool,
    private readonly inventory: Pick<Required<Inventory>, 'match' | 'routes'>,
    private readonly log: Logger,
  ) {
    this.periodMs = Math.min(LONGEST_PERIOD_MS, pool.limits.idle_timeout * 400)
  }

  start(): void {
    const round = () => this.touchAll().catch((error: unknown) => this.complain(messageOf(error)))
    this.closing.signal.addEventListener('abort', repeat(this.periodMs, this.log, round))
  }

  close(): void {
    this.closing.abort()
  }

  private async touchAll(): Promise<void> {
    const { max_links, fanout } = this.pool.limits
    const matched = await this.inventory.match(this.pattern)
    if (matched.length === 0) return this.complain('it matches no host')
    if (matched.length > max_links)
      this.complain(`only the first ${max_links} of its ${matched.length} hosts fit in max_links`)
    const hosts = matched.slice(0, max_links)
    const { signal } = this.closing
    const run: Run = { hosts, args: {}, check: false, diff: false, maxOutput: 0, signal, log: this.log }
    const routes = await this.inventory.routes(run, { passwords: true })
    await pMap([...routes], ([host, route]) => this.touch(host, route), { concurrency: fanout })
  }

  private async touch(host: string, way: SshRoute): Promise<void> {
    const login = asLogin(way)
    const route = JSON.stringify(login)
    const last = this.setbacks.get(host)
    const setback = last?.route === route ? last : undefined
    if (setback && setback.until > performance.now()) return
    try {
      await this.pool.use(login, this.closing.signal, { trustMs: Infinity, owner: this }, async () => {})
      this.setbacks.delete(host)
    } catch (error) {
      if (this.closing.signal.aborted) return
      if (!setback) this.log.warn({ host }, `[ssh] warm: no link to ${host}: ${messageOf(error)}`)
      // Hosts lock out an account, or ban an address, after a few logins that they refuse.
      const refused =
        error instanceof LinkError && /Permission denied|authentication failures/.test(error.message)
      const pauseMs = refused
        ? Infinity
        : Math.min(LONGEST_PAUSE_MS, 2 * (setback?.pauseMs ?? this.periodMs / 2))
      this.setbacks.set(host, { route, pauseMs, until: performance.now() + pauseMs })
    }
  }

  private complain(text: string): void {
    if (text !== this.lastComplaint && !this.closing.signal.aborted)
      this.log.warn(`[ssh] warm = ${this.pattern}: ${text}`)
    this.lastComplaint = text
  }
}
