// Connections that heed HTTPS_PROXY and NO_PROXY. It is no part of the SDK.
import { getProxyForUrl } from 'proxy-from-env'
import { Agent, type Dispatcher, ProxyAgent } from 'undici'

/** Routers forget connections that are idle for long. */
const KEEPING = { keepAliveTimeout: 10_000, keepAliveMaxTimeout: 10_000 }

/** Plain http never goes by a proxy, which would see its token. */
export function connectionsTo(url: URL): Dispatcher {
  const uri = url.protocol === 'https:' && getProxyForUrl(url.href)
  return uri ? new ProxyAgent({ ...KEEPING, uri }) : new Agent(KEEPING)
}
