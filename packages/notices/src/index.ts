import { createHmac } from 'node:crypto'
import http from 'node:http'
import https from 'node:https'
import { decodeUrlPart, type Job, type Logger, messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import type { Notice, Outbox } from '@exed/store'
import type { Webhook } from './config/webhooks.js'

const POLL_MS = 500
const TIMEOUT_MS = 15_000
/** Seconds before each further attempt: about a day in all. */
const BACKOFF = [1, 2, 5, 15, 60, 300, 1800, 7200, 18_000, 28_800, 36_000]

/** Posts the news of ended jobs, which Redis holds until it has arrived. Returns the function that stops it. */
export function startWebhooks(outbox: Outbox, webhooks: Webhook[], log: Logger): () => void {
  async function deliver(webhook: Webhook, { job, attempt }: Notice): Promise<void> {
    const failure = await post(webhook, job).catch(
      (error: Error) => messageOf(error.cause ?? error) || 'cannot connect',
    )
    const delay = failure === undefined ? undefined : BACKOFF[attempt - 1]
    const about = { jid: job.jid, webhook: webhook.name, attempt }
    if (delay) log.warn(about, `webhook failed, and is tried again in ${delay} s: ${failure}`)
    else if (failure) log.error(about, `webhook given up: ${failure}`)
    await outbox.settle(webhook.name, job.jid, delay && delay * 1000)
  }

  // A loop for each, so that a receiver that hangs holds up no other.
  const stops = webhooks.map((webhook) =>
    repeat(POLL_MS, log, async () => {
      for (let due; (due = await outbox.take(webhook.name)).length > 0;) {
        await Promise.all(due.map((delivery) => deliver(webhook, delivery)))
      }
    }),
  )
  return () => stops.forEach((stop) => stop())
}

/** Signed as Standard Webhooks says. Returns what went wrong, if anything did. */
async function post({ url, keys }: Webhook, job: Job): Promise<string | undefined> {
  const body = JSON.stringify({
    type: `job.${job.phase}`,
    timestamp: new Date(job.endat * 1000).toISOString(),
    data: job,
  })
  const id = `msg_${job.jid}`
  const timestamp = String(Math.floor(Date.now() / 1000))
  const sign = (key: Buffer) =>
    `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`
  const status = await send(url, body, {
    'content-type': 'application/json',
    'user-agent': 'EXEd',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': keys.map(sign).join(' '),
  })
  return status >= 200 && status < 300 ? undefined : `the receiver answered ${status}`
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
