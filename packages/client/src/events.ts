import type { Entry, Job, Note } from '@exed/core'
import { createParser, type EventSourceMessage } from 'eventsource-parser'

/** `at` is in Unix milliseconds. */
export type JobEvent =
  | { type: 'entry'; id: number; at: number; host: string; entry: Entry }
  | { type: 'output'; id: number; at: number; host: string; stream: 'stdout' | 'stderr'; text: string }
  | { type: 'end'; id: number; job: Job }

export interface NoteEvent {
  type: 'note'
  id: number
  at: number
  host: string
  note: Note
}

/** Reads server-sent events. One that the stream broke off in is dropped, and so comes again on resuming. */
export async function* parseEvents(text: AsyncIterable<string>): AsyncGenerator<JobEvent> {
  const parsed: EventSourceMessage[] = []
  const parser = createParser({ onEvent: (message) => parsed.push(message) })
  for await (const chunk of text) {
    parser.feed(chunk)
    for (const { event: type, id, data } of parsed.splice(0)) {
      const fields = JSON.parse(data) as object
      yield { type, id: Number(id), ...(type === 'end' ? { job: fields } : fields) } as JobEvent
    }
  }
}
