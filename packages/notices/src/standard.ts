import { createHmac } from 'node:crypto'
import type { Notice } from '@exed/store'
import { postJson } from './http.js'
import type { Receiver } from './receiver.js'

/** Signed as Standard Webhooks says. */
export function sendStandard(
  { keys, ...receiver }: Receiver,
  { id: own, job, kinds }: Notice,
): Promise<void> {
  const body = JSON.stringify({
    type: `job.${job.phase}`,
    timestamp: new Date((job.endat || job.startat) * 1000).toISOString(),
    on: kinds,
    data: job,
  })
  const id = `msg_${own}`
  const timestamp = String(Math.floor(Date.now() / 1000))
  const sign = (key: Buffer) =>
    `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`
  return postJson(receiver, body, {
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    ...(keys.length > 0 && { 'webhook-signature': keys.map(sign).join(' ') }),
  })
}
