// Which hosts of an inventory a caller's address may be.
import { lookup, lookupService } from 'node:dns/promises'
import { isIP, SocketAddress } from 'node:net'
import { ExedError } from '@exed/core'

const LONGEST_MS = 15_000
const AT_ONCE = 4

export interface Resolver {
  namesOf(address: string): Promise<string[]>
  addressesOf(name: string): Promise<string[]>
}

/** The system's own, which ssh uses too. */
const SYSTEM: Resolver = {
  namesOf: async (address) => [(await lookupService(address, 0)).hostname],
  addressesOf: async (name) => (await lookup(name, { all: true })).map(({ address }) => address),
}

/** One spelling for each address and each name. */
function canonical(text: string): string {
  const plain = isIP(text) === 6 ? new SocketAddress({ address: text, family: 'ipv6' }).address : text
  return plain
    .toLowerCase()
    .replace(/^::ffff:(?=\d+\.)/, '')
    .replace(/\.$/, '')
}

/**
 * `addresses` has what each host is reached by. As in AWX, a host matches by that or by its name. Whoever has an
 * address can give it any name, so one counts only if it leads back there.
 */
export async function hostsAt(
  caller: string,
  addresses: Record<string, string>,
  resolver = SYSTEM,
): Promise<string[]> {
  const own = canonical(caller)
  if (!isIP(own)) return []
  const hosts = Object.entries(addresses).map(([host, address]) => ({
    host,
    names: [canonical(address), canonical(host)],
  }))
  const knownAs = (names: string[]) =>
    hosts.flatMap((one) => (one.names.some((name) => names.includes(name)) ? one.host : []))
  const leadsBack = async (name: string) =>
    (await resolver.addressesOf(name).catch(() => [])).map(canonical).includes(own)

  const unresolved = [...new Set(hosts.flatMap(({ names: [address] }) => (isIP(address!) ? [] : address!)))]
  const hasNames = hosts.some(({ names }) => names.some((name) => name.includes('.') && !isIP(name)))
  const claimed = hasNames || unresolved.length > 0 ? await resolver.namesOf(own).catch(() => []) : []
  const confirmed = [own]
  for (const name of claimed.map(canonical))
    if (!isIP(name) && knownAs([name]).length > 0 && (await leadsBack(name))) confirmed.push(name)
  if (knownAs(confirmed).length > 0) return knownAs(confirmed)

  const deadline = performance.now() + LONGEST_MS
  for (let at = 0; at < unresolved.length; at += AT_ONCE) {
    if (performance.now() > deadline)
      throw new ExedError(
        'inventory_unavailable',
        `the inventory's names were not all resolved within ${LONGEST_MS / 1000} s; give the host its address as ansible_host, or a reverse name`,
      )
    const some = unresolved.slice(at, at + AT_ONCE)
    await Promise.all(some.map(async (name) => (await leadsBack(name)) && confirmed.push(name)))
  }
  return knownAs(confirmed)
}
