import { existsSync } from 'node:fs'
import type { SshRoute } from '@exed/core'
import { childEnvironment, type Place } from '@exed/core/launcher'
import { listingOf } from './ssh-answers.js'

const KEEPALIVE_SECONDS = 10

/** What the operator's ssh config comes to for one host. */
export interface SshSettings {
  /** Options for what it leaves open. They come after the operator's, and the first value wins. */
  defaults: string[]
  /** Whether ssh will say when the server has answered. */
  tracesHandshake: boolean
  /** If a ControlMaster carries the connection, keepalives are its affair. Then this much silence ends a link. */
  patienceSeconds?: number
}

export function placeOf({ cwd, agent, env, sandbox }: SshRoute): Place {
  const own = { ...env, ...(agent !== undefined && { SSH_AUTH_SOCK: agent }) }
  return { cwd, sandbox, env: { ...childEnvironment(sandbox), ...own } }
}

/** Asks ssh itself, since an option on its command line would beat the config file. */
export async function settingsOf(route: SshRoute): Promise<SshSettings> {
  const listing = await listingOf(route.argv, placeOf(route))
  const interval = Number(listing.serveraliveinterval ?? 0)
  const tracesHandshake = listing.logverbose === 'none'
  const master = listing.controlpath
  const patience = (interval || KEEPALIVE_SECONDS) * (Number(listing.serveralivecountmax ?? 3) + 1)
  return {
    defaults: [
      // Without keepalives a host that has vanished says nothing.
      ...(interval ? [] : [`ServerAliveInterval=${KEEPALIVE_SECONDS}`]),
      ...(tracesHandshake ? ['LogVerbose=kex.c:kex_exchange_identification():*'] : []),
    ],
    tracesHandshake,
    // A sandbox's sockets cannot be seen from here.
    patienceSeconds: master && (route.sandbox || existsSync(master)) ? patience : undefined,
  }
}
