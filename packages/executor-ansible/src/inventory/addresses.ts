import type { Place } from '@exed/core/launcher'
import { capture } from '@exed/core/programs'
import { errorIn } from '../engine/complaints.js'

const MOST_BYTES = 2 ** 28

type Variable = string | { __ansible_unsafe?: string } | null

interface Listing {
  _meta?: { hostvars?: Record<string, Record<string, Variable | undefined>> }
}

/** Each host's ansible_host, wherever that is set, or else its name. Only a callback asks, so the plain command does. */
export async function readAddresses(hosts: string[], inventoryArguments: string[], place: Place) {
  const argv = ['ansible-inventory', '--list', ...inventoryArguments]
  const { code, stdout, stderr } = await capture(argv, place, { mostBytes: MOST_BYTES })
  if (code !== 0) throw new Error(errorIn(stderr))
  const variables = new Map(Object.entries(parse(stdout)._meta?.hostvars ?? {}))
  const addresses = hosts.map((host) => {
    const { ansible_ssh_host, ansible_host = ansible_ssh_host } = variables.get(host) ?? {}
    const address = typeof ansible_host === 'string' ? ansible_host : ansible_host?.__ansible_unsafe
    return [host, address && !address.includes('{') ? address : host]
  })
  return Object.fromEntries(addresses) as Record<string, string>
}

function parse(stdout: string): Listing {
  try {
    return JSON.parse(stdout.slice(stdout.search(/^\{/m))) as Listing
  } catch {
    // The parser's own message would quote the variables.
    throw new Error('ansible-inventory did not print JSON')
  }
}
