import { randomUUID } from 'node:crypto'
import { ExedError } from '@exed/core'
import { MEBIBYTE } from '@exed/core/files'
import { Refusal } from '@exed/store'
import type { App, Context } from '../context.js'
import { untilClosed } from '../http/streaming.js'
import { type Desk, deskOf } from '../workers/desk.js'
import { type CallName, CALLS } from '../workers/schemas.js'

/** A batch of events, and one entry with the most output that a config allows. */
const LARGEST_BODY = 96 * MEBIBYTE
const WAITING: CallName[] = ['offers', 'cancels']

/** For workers that dial out. They are no part of the published API. */
export function workerRoutes(app: App, context: Context): void {
  const { store, closing, config } = context
  if (!config.isGuarded) return
  const desk = deskOf(context)
  const self = randomUUID()
  // It keeps the channel open, so that a worker's waiting is not itself taken for news.
  let stopListening: (() => void) | undefined

  void app.register(async (scope: App) => {
    scope.addHook('onClose', async () => stopListening?.())
    // Results may nest to any depth, and have any keys.
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser('*', { parseAs: 'string' }, async (_request: unknown, text: string) => {
      try {
        return JSON.parse(text) as unknown
      } catch {
        throw new ExedError('bad_json', 'the body is not JSON')
      }
    })

    for (const name of Object.keys(CALLS) as CallName[]) {
      const options = {
        schema: { hide: true, body: CALLS[name] },
        bodyLimit: LARGEST_BODY,
        config: { role: 'worker' as const, routine: name !== 'hello' },
      }
      scope.post(`/worker/${name}`, options, async (request, reply) => {
        stopListening ??= store.forWorker.onCancel(() => {})
        if (closing.aborted && WAITING.includes(name))
          throw new ExedError('too_busy', 'the server is shutting down')
        const serve = desk[name] as Desk['hello']
        const answer = await serve(
          request.principal,
          request.body as never,
          untilClosed(reply, closing).signal,
        ).catch((error: unknown) => {
          if (error instanceof Refusal) Object.assign(error.details, { refusal: error.kind })
          throw error
        })
        // A worker sends its verdicts again if Redis may have lost writes, which another API would not know.
        reply.header('exed-generation', `${self} ${store.forWorker.generation()}`)
        return Buffer.isBuffer(answer) ? reply.type('application/octet-stream').send(answer) : { answer }
      })
    }
  })
}
