import { ApiError, ConnectionError, isPassing } from './errors.js'
import { type JobEvent, type NoteEvent, parseEvents } from './events.js'
import { beforeRetry, type Http } from './http.js'

export interface FollowOptions {
  /** The id of the last event that the caller has. */
  after?: number
  signal?: AbortSignal
  /** How many seconds to go on trying while the server cannot be reached. 120 by default. */
  patience?: number
  /** Told when the connection is lost, and, with nothing, when it is back. */
  onInterruption?(error?: Error): void
}

/** Reads a job's stream of events to its end, and resumes it when the connection drops. */
export async function* follow(
  http: Http,
  path: string,
  options: FollowOptions & { notes?: true },
): AsyncGenerator<JobEvent | NoteEvent> {
  const { signal, patience = 120 } = options
  let { after = 0, notes } = options
  let failingSince: number | undefined
  for (;;) {
    try {
      const response = await http.open('GET', path, {
        query: { notes },
        headers: { 'last-event-id': `${after}` },
        signal,
      })
      if (response.status === 204) return
      if (failingSince !== undefined) options.onInterruption?.()
      failingSince = undefined
      for await (const event of parseEvents(response.text)) {
        after = event.id
        yield event
        if (event.type === 'end') return
      }
      throw new ConnectionError('the stream ended before the job did')
    } catch (error) {
      // An older server has none.
      if (notes && error instanceof ApiError && error.code === 'bad_parameter') {
        notes = undefined
        continue
      }
      if (!isPassing(error) || Date.now() - (failingSince ?? Infinity) > patience * 1000) throw error
      if (failingSince === undefined) options.onInterruption?.(error as Error)
      failingSince ??= Date.now()
      await beforeRetry()
    }
  }
}
