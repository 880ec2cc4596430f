import type { Duplex } from 'node:stream'

const HELLO_TIMEOUT_MS = 30_000

/** JSON lines to and from one Python helper. It reads only when asked, which slows a helper that is ahead. */
export class Wire {
  pid = 0
  private readonly lines: AsyncGenerator<string>

  private constructor(private readonly socket: Duplex) {
    // A broken socket shows as the end of the messages.
    socket.on('error', () => {})
    this.lines = readLines(socket)
  }

  /** Waits for the helper's greeting. If this fails, nothing was asked of it. */
  static async open(socket: Duplex): Promise<Wire> {
    const wire = new Wire(socket)
    const timer = setTimeout(() => wire.close(), HELLO_TIMEOUT_MS)
    const hello = await wire.receive<{ pid: number }>().finally(() => clearTimeout(timer))
    if (!hello) throw new Error('the Python helper did not answer')
    wire.pid = hello.pid
    return wire
  }

  send(message: object): void {
    this.socket.write(`${JSON.stringify(message)}\n`)
  }

  /** Undefined once the helper has gone. */
  async receive<T>(): Promise<T | undefined> {
    for (;;) {
      const { done, value } = await this.lines.next().catch(() => ({ done: true, value: '' }))
      if (done) return undefined
      try {
        if (value !== '') return JSON.parse(value) as T
      } catch {
        // The line of a process that was killed while it wrote.
      }
    }
  }

  close(): void {
    this.socket.destroy()
  }
}

async function* readLines(socket: Duplex): AsyncGenerator<string> {
  let partial = ''
  for await (const chunk of socket.setEncoding('utf8') as AsyncIterable<string>) {
    const lines = chunk.split('\n')
    lines[0] = partial + lines[0]
    partial = lines.pop()!
    yield* lines
  }
}
