import type { Entry, Run, SshRoute } from '@exed/core'
import { LinkError, type LinkPool, TRUST_MS } from '@exed/link'
import { failureOf } from './operations.js'

interface Attempt {
  /** Sudo has refused. Ansible may have the means, or the words. */
  rejected?: boolean
  /** The host's result. A second try would count against it. */
  failure?: Entry
}

/** The logins that runs have begun ahead of their commands. */
export class Logins {
  private readonly ofRuns = new WeakMap<AbortSignal, Map<string, Promise<Attempt>>>()

  constructor(private readonly pool: LinkPool) {}

  /** Once for each run and host. */
  attempt({ signal }: Run, host: string, route: SshRoute): Promise<Attempt> {
    const attempts = this.ofRuns.get(signal) ?? new Map<string, Promise<Attempt>>()
    this.ofRuns.set(signal, attempts)
    if (!attempts.has(host)) attempts.set(host, this.enter(route, signal))
    return attempts.get(host)!
  }

  async failureOf({ signal }: Run, host: string): Promise<Entry | undefined> {
    return (await this.ofRuns.get(signal)?.get(host))?.failure
  }

  private async enter(route: SshRoute, signal: AbortSignal): Promise<Attempt> {
    try {
      return await this.pool.use(route, signal, { trustMs: TRUST_MS, owner: signal }, async () => ({}))
    } catch (error) {
      if (!(error instanceof LinkError) || error.reason === 'no-python') return {}
      return error.reason === 'rejected' ? { rejected: true } : { failure: failureOf(error) }
    }
  }
}
