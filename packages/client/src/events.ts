import type { Entry, Job, Note } from '@exed/core'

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
  let partial = ''
  let fields = new Map<string, string>()
  for await (const chunk of text) {
    const lines = chunk.split('\n')
    lines[0] = partial + lines[0]
    partial = lines.pop()!
    for (const line of lines) {
      const colon = line.indexOf(': ')
      if (colon > 0) fields.set(line.slice(0, colon), line.slice(colon + 2))
      if (line !== '' || !fields.has('data')) continue
      const type = fields.get('event')
      const data = JSON.parse(fields.get('data')!) as object
      yield { type, id: Number(fields.get('id')), ...(type === 'end' ? { job: data } : data) } as JobEvent
      fields = new Map()
    }
  }
}
