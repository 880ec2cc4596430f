import { existsSync } from 'node:fs'
import type { SshRoute } from '@exed/core'
import { childEnvironment } from '@exed/core/launcher'
import { capture } from '@exed/core/programs'

const KEEPALIVE_SECONDS = 10
const QUERY_TIMEOUT_MS = 10_000

/** What the operator's ssh config comes to for one host. */
export interface SshSettings {
  /** Options for what it leaves open. They come after the operator's, and the first value wins. */
  defaults: string[]
  /** Whether ssh will say when the server has answered. */
  tracesHandshake: boolean
  /** If a ControlMaster carries the connection, keepalives are its affair. Then this much silence ends a link. */
  patienceSeconds?: number
}

export function placeOf({ cwd, agent, env }: SshRoute) {
  return { cwd, env: { ...childEnvironment(), ...env, ...(agent !== undefined && { SSH_AUTH_SOCK: agent }) } }
}

/** Asks ssh itself, since an option on its command line would beat the config file. */
export async function settingsOf(route: SshRoute): Promise<SshSettings> {
  const [program, ...options] = route.argv
  const argv = [program!, '-G', ...options.slice(0, -1), '--', options.at(-1)!]
  const query = capture(argv, placeOf(route), { timeoutMs: QUERY_TIMEOUT_MS })
  const listing = await query.then(({ stdout }) => stdout).catch(() => '')
  const valueOf = (name: string) => new RegExp(`^${name} (.*)$`, 'm').exec(listing)?.[1]

  const interval = Number(valueOf('serveraliveinterval') ?? 0)
  const tracesHandshake = valueOf('logverbose') === 'none'
  const master = valueOf('controlpath')
  const patience = (interval || KEEPALIVE_SECONDS) * (Number(valueOf('serveralivecountmax') ?? 3) + 1)
  return {
    defaults: [
      // Without keepalives a host that has vanished says nothing.
      ...(interval ? [] : [`ServerAliveInterval=${KEEPALIVE_SECONDS}`]),
      ...(tracesHandshake ? ['LogVerbose=kex.c:kex_exchange_identification():*'] : []),
    ],
    tracesHandshake,
    patienceSeconds: master && existsSync(master) ? patience : undefined,
  }
}
