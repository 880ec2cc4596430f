import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'

/** A network between a client and a loopback port, which can be slow or go dead. */
export class Relay {
  port = 0
  connections = 0
  /** Bytes so far, towards the server and back. */
  readonly bytes = { sent: 0, received: 0 }
  /** While set, nothing gets through, and neither end is told. */
  silent = false
  /** The next answer that matches is not delivered, and its connection is broken. */
  cutOnAnswer?: RegExp
  /** The next connection is accepted and closed at once, as by a balancer that has no server. */
  dropsNext = false
  private readonly deaf = new WeakSet<Socket>()
  private readonly sockets = new Set<Socket>()
  private readonly server = createServer({ noDelay: true, allowHalfOpen: true }, (near) => this.join(near))

  private constructor(
    private readonly target: number,
    public roundTripMs: number,
  ) {}

  static async start(target: number, roundTripMs = 0): Promise<Relay> {
    const relay = new Relay(target, roundTripMs)
    await once(relay.server.listen(0, '127.0.0.1').unref(), 'listening')
    relay.port = (relay.server.address() as AddressInfo).port
    return relay
  }

  close(): void {
    this.server.close()
    this.cut()
  }

  /** Breaks the connections that are open. New ones get through. */
  cut(): void {
    for (const socket of this.sockets) socket.destroy()
  }

  /** Silences the connections that are open. New ones get through. */
  deafen(): void {
    for (const socket of this.sockets) this.deaf.add(socket)
  }

  private join(near: Socket): void {
    this.connections++
    if (this.dropsNext) {
      this.dropsNext = false
      near.destroy()
      return
    }
    const far = connect({ port: this.target, host: '127.0.0.1', noDelay: true, allowHalfOpen: true })
    this.carry(near, far, 'sent')
    this.carry(far, near, 'received')
  }

  private carry(from: Socket, to: Socket, direction: 'sent' | 'received'): void {
    // Timers of one length fire in the order in which they were set.
    const later = (action: () => unknown) => {
      if (this.silent || this.deaf.has(from)) return
      if (this.roundTripMs > 0) setTimeout(action, this.roundTripMs / 2)
      else action()
    }
    this.sockets.add(from)
    from.on('data', (chunk: Buffer) => {
      this.bytes[direction] += chunk.length
      if (direction === 'received' && this.cutOnAnswer?.test(chunk.toString())) {
        this.cutOnAnswer = undefined
        to.destroy()
      } else later(() => to.write(chunk))
    })
    from.on('end', () => later(() => to.end()))
    from.on('error', () => later(() => to.destroy()))
    from.on('close', () => this.sockets.delete(from))
  }
}
