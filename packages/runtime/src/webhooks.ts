import { createHmac } from 'node:crypto'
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
    const failure = await post(webhook, job).catch((error: Error) => messageOf(error.cause ?? error))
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
async function post({ url, key }: Webhook, job: Job): Promise<string | undefined> {
  const body = JSON.stringify({
    type: `job.${job.phase}`,
    timestamp: new Date(job.endat * 1000).toISOString(),
    data: job,
  })
  const id = `msg_${job.jid}`
  const timestamp = String(Math.floor(Date.now() / 1000))
  const target = new URL(url)
  const login = [target.username, target.password].map(decodeUrlPart).join(':')
  target.username = target.password = ''
  const response = await fetch(target, {
    method: 'POST',
    body,
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
    headers: {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
      ...(login !== ':' && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
    },
  })
  await response.body?.cancel()
  return response.ok ? undefined : `the receiver answered ${response.status}`
}
