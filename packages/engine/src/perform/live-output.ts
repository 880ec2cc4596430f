import type { RunEvent } from '@exed/core'
import { cutText } from '@exed/core/service'
import type { Masker } from '@exed/secrets'

type OutputEvent = Extract<RunEvent, { type: 'output' }>
type Streams = Map<OutputEvent['stream'], { room: number; held: string }>

/** Masks live output across chunks, and stops passing it on beyond the limit for each stream, host and step. */
export class LiveOutput {
  private readonly hosts = new Map<string, Streams>()

  constructor(
    private readonly maxOutput: number,
    private readonly masker: Masker,
  ) {}

  take(event: OutputEvent): OutputEvent[] {
    const streams: Streams = this.hosts.get(event.host) ?? new Map()
    const state = streams.get(event.stream) ?? { room: this.maxOutput, held: '' }
    this.hosts.set(event.host, streams.set(event.stream, state))
    const { ready, held } = this.masker.chunk(state.held + event.text)
    const text = cutText(ready, state.room)
    state.room = text.length < ready.length ? 0 : state.room - Buffer.byteLength(text)
    state.held = held
    return text ? [{ ...event, text }] : []
  }

  /** What was held back turned out to be no secret, unless the step's output broke off there. */
  endStep(host: string, complete: boolean): OutputEvent[] {
    const streams = [...(this.hosts.get(host) ?? [])]
    this.hosts.delete(host)
    return streams.flatMap(([stream, { room, held }]) => {
      const text = complete ? cutText(this.masker.text(held), room) : ''
      return text ? [{ type: 'output' as const, host, stream, text }] : []
    })
  }
}
