import http, { type IncomingMessage } from 'node:http'
import https from 'node:https'
import { decodeUrlPart, HIDDEN } from '@exed/core'
import { oneLine } from '@exed/log'
import { inert } from '@exed/log/text'
import { NotDelivered } from './not-delivered.js'
import type { Receiver } from './receiver.js'

export const TIMEOUT_MS = 15_000
const LONGEST_REASON = 200
const MOST_READ = 4096
const LONGEST_PAUSE_SECONDS = 3600
/** Shorter parts of a URL are words such as "hooks", which a reason may well have. */
const SHORTEST_SECRET = 8

/** Throws unless the receiver answers with a 2xx. */
export async function postJson(
  { url, headers: own }: Pick<Receiver, 'url' | 'headers'>,
  body: string,
  headers: Record<string, string> = {},
): Promise<void> {
  const response = await send(url, body, {
    'content-type': 'application/json',
    'user-agent': 'EXEd',
    ...own,
    ...headers,
  })
  const status = response.statusCode!
  if (status >= 200 && status < 300) return void response.destroy()
  const reason = inert(
    oneLine(withoutPartsOf(url, Object.values(own), await startOf(response)), LONGEST_REASON),
  )
  throw new NotDelivered(`the receiver answered ${status}${reason && `: ${reason}`}`, {
    pauseSeconds: secondsIn(response.headers['retry-after']),
  })
}

/** Not by fetch, which refuses ports that a browser must not use, such as 10080. */
function send(url: string, body: string, headers: Record<string, string>): Promise<IncomingMessage> {
  const target = new URL(url)
  const login = [target.username, target.password].map(decodeUrlPart).join(':')
  target.username = target.password = ''
  const { request } = target.protocol === 'https:' ? https : http
  const options = { method: 'POST', headers, agent: false, auth: login === ':' ? undefined : login }
  return new Promise((resolve, reject) => {
    request(target, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) }, resolve)
      .on('error', reject)
      .end(body)
  })
}

async function startOf(response: IncomingMessage): Promise<string> {
  let text = ''
  try {
    for await (const chunk of response.setEncoding('utf8')) {
      text += chunk as string
      if (text.length > MOST_READ) break
    }
  } catch {
    // The status says enough.
  }
  return text
}

/** A chat's URL is its secret, and an error page often repeats it. */
function withoutPartsOf(url: string, headers: string[], text: string): string {
  const { pathname, searchParams, password } = new URL(url)
  const long = [
    ...pathname.split('/'),
    ...searchParams.values(),
    ...headers.flatMap((value) => value.split(' ')),
  ].filter((part) => part.length >= SHORTEST_SECRET)
  return [...long, password]
    .filter(Boolean)
    .flatMap((part) => [part, decodeUrlPart(part), encodeURIComponent(part)])
    .reduce((rest, part) => rest.replaceAll(part, HIDDEN), text)
}

/** Retry-After is a number of seconds, or a date. */
function secondsIn(retryAfter = ''): number | undefined {
  const seconds = /^[\d.]+$/.test(retryAfter)
    ? Number(retryAfter)
    : (Date.parse(retryAfter) - Date.now()) / 1000
  return seconds > 0 ? Math.min(Math.ceil(seconds), LONGEST_PAUSE_SECONDS) : undefined
}
