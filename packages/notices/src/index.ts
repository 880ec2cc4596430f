import type { Webhook } from '@exed/config'
import { messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import { followConfig, type Runtime } from '@exed/runtime'
import type { Notice, Store } from '@exed/store'
import { NotDelivered } from './not-delivered.js'
import { receiverOf } from './receiver.js'
import { sendStandard } from './standard.js'

export { receiverOf }

const POLL_MS = 500
/** Seconds before each further attempt: about a day in all. */
const BACKOFF = [1, 2, 5, 15, 60, 300, 1800, 7200, 18_000, 28_800, 36_000]

/** Sends the news of jobs, which Redis holds until it has arrived. Returns the function that stops it. */
export function startNotices(runtime: Runtime, store: Store): () => Promise<void> {
  const { config, log } = runtime

  async function send(configured: Webhook, notice: Notice): Promise<void> {
    const webhook = await receiverOf(configured).catch((error: unknown) => {
      throw new NotDelivered(messageOf(error), {})
    })
    if (webhook.format === 'standard') return sendStandard(webhook, notice)
    const message = await (await import('./message.js')).compose(store, config, notice)
    if (webhook.format === 'slack') return (await import('./slack.js')).sendToChat(webhook, message)
    return (await import('./email.js')).sendMail(webhook, notice, message)
  }

  async function deliver(webhook: Webhook, notice: Notice): Promise<void> {
    const { job, attempt } = notice
    const error = await send(webhook, notice).catch((thrown: Error) => thrown)
    if (!error) return store.outbox.settle(notice)
    const failure = messageOf(error.cause ?? error) || 'cannot connect'
    const { pauseSeconds = 0, owed } = error instanceof NotDelivered ? error.next : {}
    const backoff = BACKOFF[attempt - 1]
    const delay = backoff && Math.max(backoff, pauseSeconds)
    await store.outbox.settle(notice, delay && delay * 1000, owed)
    if (pauseSeconds) await store.outbox.pause(webhook.name, pauseSeconds * 1000)
    const about = { jid: job.jid, webhook: webhook.name, attempt }
    if (delay) log.warn(about, `webhook failed, and is tried again in ${delay} s: ${failure}`)
    else log.error(about, `webhook given up: ${failure}`)
  }

  // A loop for each, so that a receiver that hangs holds up no other.
  function serve(webhook: Webhook): () => void {
    const ended = new AbortController()
    const stop = repeat(POLL_MS, log, async () => {
      for (let due; !ended.signal.aborted && (due = await store.outbox.take(webhook.name)).length > 0;) {
        await Promise.all(due.map((notice) => deliver(webhook, notice)))
      }
    })
    return () => (ended.abort(), stop())
  }

  return followConfig(
    runtime,
    ({ webhooks }) => webhooks,
    (webhooks) => {
      const stops = webhooks.map(serve)
      return () => stops.forEach((stop) => stop())
    },
  )
}
