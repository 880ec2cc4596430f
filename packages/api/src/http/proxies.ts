import { BlockList, isIP } from 'node:net'
import type { Config } from '@exed/config'

/** Gives the test for whether an address is that of a proxy whose headers are believed. */
export function proxyTrust({ api }: Config): (address?: string) => boolean {
  const trusted = new BlockList()
  for (const { address, prefix, family } of api.trusted_proxies) trusted.addSubnet(address, prefix, family)
  return (address = '') =>
    isIP(address) !== 0 && trusted.check(address, isIP(address) === 4 ? 'ipv4' : 'ipv6')
}
