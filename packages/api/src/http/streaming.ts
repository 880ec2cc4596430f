import type { ServerResponse } from 'node:http'
import { messageOf } from '@exed/core'
import { abortWith } from '@exed/engine'
import type { FastifyReply } from 'fastify'

/** Aborts when the response closes, or with any of `others`. The request's own "close" comes too early. */
export function untilClosed(reply: FastifyReply, ...others: AbortSignal[]): AbortController {
  const controller = new AbortController()
  const callOff = abortWith(controller, others)
  const onClose = () => {
    callOff()
    controller.abort(new Error('the client went away'))
  }
  if (reply.raw.destroyed) onClose()
  else reply.raw.once('close', onClose)
  return controller
}

export interface Streaming {
  type: string
  signal: AbortSignal
  /** Written after each silence of this many seconds, so that proxies keep the connection. */
  heartbeat?: { seconds: number; text: () => string }
}

/** Sends text as it comes, no faster than the client reads. A stream that breaks off is never ended cleanly. */
export async function sendStream(reply: FastifyReply, pieces: AsyncIterable<string>, streaming: Streaming) {
  const { signal, heartbeat } = streaming
  const response = reply.hijack().raw
  response.writeHead(200, {
    ...(reply.getHeaders() as Record<string, string>),
    'content-type': streaming.type,
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  })
  response.flushHeaders()
  const beat = () => response.writableNeedDrain || response.write(heartbeat?.text())
  const timer = heartbeat && setInterval(beat, heartbeat.seconds * 1000)
  try {
    for await (const piece of pieces) {
      signal.throwIfAborted()
      if (piece === '') continue
      timer?.refresh()
      if (!response.write(piece)) await drained(response, signal)
    }
    signal.throwIfAborted()
    response.end()
  } catch (error) {
    reply.log.debug(`stream broke off: ${messageOf(error)}`)
    response.destroy()
  } finally {
    clearInterval(timer)
  }
}

function drained(response: ServerResponse, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      response.off('drain', done)
      signal.removeEventListener('abort', done)
      resolve()
    }
    response.on('drain', done)
    signal.addEventListener('abort', done)
  })
}

/** Yields the source's values, and undefined about every `ms` while it is waiting for one. */
export async function* withTicks<T>(source: AsyncIterator<T>, ms: number): AsyncGenerator<T | undefined> {
  let wake = () => {}
  let isDue = false
  const timer = setInterval(() => {
    isDue = true
    wake()
  }, ms)
  try {
    for (;;) {
      let hasCome = false
      const next = source.next()
      const arrive = () => {
        hasCome = true
        wake()
      }
      next.then(arrive, arrive)
      const isWaiting = () => !hasCome
      while (isWaiting()) {
        if (!isDue) await new Promise<void>((resolve) => (wake = resolve))
        if (!isDue) continue
        isDue = false
        yield undefined
      }
      const { done, value } = await next
      if (done) return
      yield value
    }
  } finally {
    clearInterval(timer)
    source.return?.().catch(() => {})
  }
}
