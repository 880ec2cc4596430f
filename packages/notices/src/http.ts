import http from 'node:http'
import https from 'node:https'
import { decodeUrlPart } from '@exed/core'

export const TIMEOUT_MS = 15_000

/** Throws unless the receiver answers with a 2xx. */
export async function postJson(
  url: string,
  body: string,
  headers: Record<string, string> = {},
): Promise<void> {
  const status = await send(url, body, {
    'content-type': 'application/json',
    'user-agent': 'EXEd',
    ...headers,
  })
  if (status < 200 || status >= 300) throw new Error(`the receiver answered ${status}`)
}

/** Not by fetch, which refuses ports that a browser must not use, such as 10080. */
function send(url: string, body: string, headers: Record<string, string>): Promise<number> {
  const target = new URL(url)
  const login = [target.username, target.password].map(decodeUrlPart).join(':')
  target.username = target.password = ''
  const { request } = target.protocol === 'https:' ? https : http
  const options = { method: 'POST', headers, agent: false, auth: login === ':' ? undefined : login }
  return new Promise((resolve, reject) => {
    request(target, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) }, (response) => {
      resolve(response.statusCode!)
      response.destroy()
    })
      .on('error', reject)
      .end(body)
  })
}
