import { once } from 'node:events'
import { get as getHttp, type IncomingMessage } from 'node:http'
import { get as getHttps } from 'node:https'
import { hostname } from 'node:os'
import { text } from 'node:stream/consumers'
import { type Config, loadConfig } from '@exed/config'
import { messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { silentLog } from '@exed/runtime'
import { openStore, redisAddress } from '@exed/store'

const PATIENCE_MS = 10_000
const LOOPBACK_FOR: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' }

/** One check for a container in any role: its API is ready, or it has none and its worker is alive. */
export async function health(file: string, servers?: string[]): Promise<void> {
  if (servers) return console.log(await checkServers(servers))
  const config = loadConfig(file)
  console.log((await checkApi(config)) ?? (await checkWorker(config)))
}

async function checkServers(servers: string[]): Promise<string> {
  const { greetAny } = await import('./server/dial-out.js')
  return `the API takes the token ${(await greetAny(servers)).name}`
}

/** Undefined if nothing listens. */
async function checkApi({ api }: Config): Promise<string | undefined> {
  if (api.listen_port === 0) throw new StartupError('[api] listen_port is 0, so the API cannot be found')
  const request = (api.tls_cert ? getHttps : getHttp)({
    host: LOOPBACK_FOR[api.listen_addr] ?? api.listen_addr,
    port: api.listen_port,
    path: '/readyz',
    signal: AbortSignal.timeout(PATIENCE_MS),
    // The certificate is for the server's public name, and nothing secret is sent.
    rejectUnauthorized: false,
  })
  let response: IncomingMessage
  try {
    ;[response] = (await once(request, 'response')) as [IncomingMessage]
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') return undefined
    throw new StartupError(`the API does not answer: ${messageOf(error)}`)
  }
  const body = await text(response)
  if (response.statusCode !== 200) throw new StartupError(`the API is not ready: ${body}`)
  return 'the API is ready'
}

async function checkWorker({ api, runner }: Config): Promise<string> {
  const noApi = `no API listens on port ${api.listen_port}`
  const store = openStore(redisAddress(runner), silentLog)
  try {
    await store.tried
    const workers = await store.workers().catch((error: unknown) => {
      throw new StartupError(`${noApi}, and Redis cannot be asked for a worker: ${messageOf(error)}`)
    })
    if (workers.some(({ host, alive }) => alive && host === hostname())) return 'the worker is alive'
    throw new StartupError(`${noApi}, and no worker of ${hostname()} is alive`)
  } finally {
    store.close()
  }
}
