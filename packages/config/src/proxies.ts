import { isIP } from 'node:net'
import type { Setting } from '@exed/core'

export interface Network {
  address: string
  prefix: number
  family: 'ipv4' | 'ipv6'
}

function networkOf(text: string): Network | undefined {
  const [, address = '', length] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? []
  const version = isIP(address)
  const bits = version === 4 ? 32 : 128
  const prefix = Number(length ?? bits)
  // With a prefix of 0, any caller could say that it is any other.
  if (!version || prefix < 1 || prefix > bits) return undefined
  return { address, prefix, family: version === 4 ? 'ipv4' : 'ipv6' }
}

export const trustedProxies: Setting<Network[]> = {
  expected: 'addresses or networks such as 10.0.0.0/24, with commas between them, and not all addresses',
  parse(text) {
    const networks = text.split(/[\s,]+/).flatMap((item) => (item ? [networkOf(item)] : []))
    return networks.every((network) => network !== undefined) ? networks : undefined
  },
  fallback: [],
}
