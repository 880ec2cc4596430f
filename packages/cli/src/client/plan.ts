import type { Client } from '@exed/client'
import { foldHosts, plural, shortId, Status } from '@exed/client/format'
import type { StartFields } from '@exed/core'
import { ask } from './ask.js'
import { inert } from './terminal.js'
import { watch, type WatchOptions } from './watch.js'

/** Shows a dry run, and applies it if the user says so. */
export async function planAndAsk(
  client: Client,
  jid: string,
  options: WatchOptions,
  start?: StartFields,
): Promise<void> {
  const { phase, hosts, unjudged } = await watch(client, jid, options)
  if (phase !== 'done') return
  const changed = Object.keys(hosts).filter((host) => hosts[host] === Status.changed)
  if (changed.length === 0 && !unjudged) return console.error('\nThe plan changes nothing.')
  const scope =
    changed.length > 0
      ? `changes ${plural(changed.length, 'host')}: ${foldHosts(changed)}`
      : 'shows no change'
  console.error(
    inert(`\nThe plan ${scope}${unjudged ? `, and could not judge ${plural(unjudged, 'step')}` : ''}.`),
  )
  const answer = process.stdin.isTTY && !options.json ? await ask('Apply it? [y/N] ') : undefined
  if (/^y(es)?$/i.test(answer?.trim() ?? ''))
    await watch(client, await client.apply(jid, undefined, start), options)
  else console.error(`It was not applied. To apply it: exed jobs apply ${shortId(jid)}`)
}
