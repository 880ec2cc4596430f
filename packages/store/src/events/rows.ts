import type { DispatchEvent } from '@exed/core/work'

/** In place of a status, for a host that is no target and has no result yet. */
export const JOINED = '0?'

/** An event as Redis takes it. All but "host" are numbered and go into the job's stream. */
export type Row = [kind: 'entry' | 'output' | 'note' | 'host', host: string, data: string, at: number]

/** The events that are about one host. */
export type HostEvent = Extract<DispatchEvent, { host: string }>

export function toRow(event: HostEvent): Row {
  switch (event.type) {
    case 'entry':
      return ['entry', event.host, JSON.stringify(event.entry), Date.now()]
    case 'output':
      return ['output', event.host, JSON.stringify({ stream: event.stream, text: event.text }), Date.now()]
    case 'note':
      return ['note', event.host, JSON.stringify(event.note), Date.now()]
    case 'joined':
      return ['host', event.host, JOINED, 0]
    default:
      return ['host', event.host, event.type === 'status_so_far' ? `${event.status}?` : `${event.status}`, 0]
  }
}
