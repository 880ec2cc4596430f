import { PassThrough, Writable } from 'node:stream'
import { Conversation } from './conversation.js'
import type { Outcome, Stream } from './types.js'

/** A command of a helper's whose input stays open. */
export interface OpenCommand {
  /** Nothing ends its input. */
  write(data?: Buffer): void
  stop(): void
  outcome: Promise<Outcome>
}

/** A script that a helper runs for as long as it is talked to. */
export class Tunnel extends Conversation {
  readonly output = new PassThrough()
  readonly input: Writable
  readonly ended: Promise<number | null>
  private readonly command: OpenCommand

  constructor(
    mark: string,
    sudoPassword: string | undefined,
    start: (onOutput: (stream: Stream, chunk: Buffer) => void) => OpenCommand,
  ) {
    super(mark, sudoPassword)
    const command = (this.command = start((stream, chunk) =>
      stream === 'stdout' ? this.output.write(chunk) : this.hearComplaint(chunk.toString()),
    ))
    this.input = new Writable({
      write(chunk: Buffer, _encoding, done) {
        command.write(chunk)
        done()
      },
      final(done) {
        command.write()
        done()
      },
    }).on('error', () => {})
    this.ended = command.outcome.then((outcome) => {
      if ('why' in outcome) this.hearComplaint(outcome.why)
      return outcome.type === 'exited' ? outcome.code : null
    })
  }

  kill(): void {
    // A process of another user's cannot be signalled, but it ends with its input.
    this.input.end()
    this.command.stop()
  }
}
