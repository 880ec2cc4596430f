import { once } from 'node:events'
import { createServer, type Socket } from 'node:net'
import { join } from 'node:path'
import { messageOf, type SshRoute } from '@exed/core'
import {
  type Call,
  encodeFrame,
  FrameParser,
  Kind,
  LinkError,
  type LinkPool,
  type Outcome,
  type Request,
} from '@exed/link'
import { makeScratch, removeScratch } from '../scratch.js'

const LONGEST_REQUEST = 2 ** 28

interface Order {
  route: SshRoute
  /** Instead of a request, it may ask for a new login, or say that Ansible's own connection is about to run a step. */
  request: Request & { reset?: boolean; vacate?: boolean }
  /** The id of the run. */
  run: string
  /** Whether it only moves files about. */
  chore: boolean
}

type Answer = Outcome | { type: 'unreachable'; why: string }

/** Lets Ansible's processes use this process's links, through a private socket: one request a connection. */
export class Broker {
  private readonly directory = makeScratch()
  readonly address = join(this.directory, 'socket')
  private readonly server = createServer((socket) => this.serve(socket))

  constructor(private readonly pool: LinkPool) {}

  async listen(): Promise<this> {
    await once(this.server.listen({ path: this.address, backlog: 4096 }), 'listening')
    return this
  }

  close(): void {
    this.server.close()
    removeScratch(this.directory)
  }

  /** Ends the helpers that a run has had as users other than root. */
  release(run: string): Promise<void> {
    return this.pool.vacate(run)
  }

  private serve(socket: Socket): void {
    const parser = new FrameParser(LONGEST_REQUEST)
    const gone = new AbortController()
    // Ansible's worker was killed, so its command has to end too.
    socket.on('error', () => {}).on('close', () => gone.abort())
    socket.on('data', (chunk: Buffer) => {
      try {
        for (const { payload } of parser.push(chunk)) {
          const split = payload.indexOf('\n')
          const order = JSON.parse(payload.toString('utf8', 0, split)) as Order
          const onOutput: Call['onOutput'] = (stream, output) =>
            void socket.write(encodeFrame(Kind[stream], 0, output))
          const call = {
            request: order.request,
            data: payload.subarray(split + 1),
            signal: gone.signal,
            onOutput,
          }
          void this.carry(order, call).then((answer) =>
            socket.end(encodeFrame(Kind.exit, 0, JSON.stringify(answer))),
          )
        }
      } catch {
        socket.destroy()
      }
    })
  }

  private async carry({ request, run, chore, ...order }: Order, call: Call): Promise<Answer> {
    const route = { ...order.route, become: order.route.become ?? undefined }
    // A step may be about to change or remove the account that an earlier one ran as.
    if (!chore) await this.pool.vacate(run, route)
    if (request.reset) this.pool.reset(route)
    if (request.reset || request.vacate) return { type: 'exited', code: 0 }
    try {
      // Always probed: the step before may have restarted sshd, and a request that waited
      // out a freeze of this process is then found to be abandoned.
      return await this.pool.run(route, call, { trustMs: 0, owner: run })
    } catch (error) {
      return {
        type: error instanceof LinkError && error.reason === 'unreachable' ? 'unreachable' : 'refused',
        why: messageOf(error),
      }
    }
  }
}
