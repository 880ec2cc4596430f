import { lookup } from 'node:dns/promises'
import type { IncomingHttpHeaders } from 'node:http'
import type { Config } from '@exed/config'
import { messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'

const LOOPBACK_ADDRESS = /^((::ffff:)?127(\.\d{1,3}){3}|::1)$/
const LOOPBACK_HOST = /^(localhost\.?|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i
const PROXY_HEADER = /^(forwarded|via|x-forwarded-.*|x-real-ip|x-client-ip|true-client-ip|cf-connecting-ip)$/

export async function refuseToListenBeyondLoopback({ api, source }: Config): Promise<void> {
  const where = `${source.file}: [api] listen_addr`
  const addresses = await lookup(api.listen_addr, { all: true }).catch((error: unknown) => {
    throw new StartupError(`${where}: expected an address of this machine (${messageOf(error)})`)
  })
  if (addresses.every(({ address }) => LOOPBACK_ADDRESS.test(address))) return
  throw new StartupError(
    `${where} is ${api.listen_addr}, where anyone on the network could run commands on your hosts. ` +
      'Set [auth] tokens_file, or listen on 127.0.0.1, or accept the risk with [auth] open = true',
  )
}

export const proxyHeaderIn = (headers: IncomingHttpHeaders) =>
  Object.keys(headers).find((name) => PROXY_HEADER.test(name))

/** Why a request cannot be taken for one from a program on this machine, if it cannot. */
export function foreignOrigin(headers: IncomingHttpHeaders, changesHosts: boolean): string | undefined {
  const { host, origin, referer } = headers
  const proxyHeader = proxyHeaderIn(headers)
  if (proxyHeader) return `it came through a proxy (${proxyHeader} header)`
  // A page can point its own domain at 127.0.0.1, and then counts as same-origin.
  if (host !== undefined && !LOOPBACK_HOST.test(host)) return 'its Host header is not a loopback name'

  const elsewhere = (url?: string) => url !== undefined && !(URL.canParse(url) && new URL(url).host === host)
  const site = headers['sec-fetch-site']
  if (site === 'cross-site' || site === 'same-site' || elsewhere(origin) || elsewhere(referer)) {
    return 'a web page on another site sent it'
  }
  // A link opened from mail, even one that redirects here, looks just like a typed address.
  if (changesHosts && site === 'none') return 'a browser was led to a URL that changes hosts'
  return undefined
}
