import { once } from 'node:events'
import { createServer, type Socket } from 'node:net'
import { join } from 'node:path'
import { messageOf, type Sandbox, type SshRoute } from '@exed/core'
import { makeScratch } from '@exed/core/scratch'
import {
  type Call,
  type FileOp,
  type FileOps,
  encodeFrame,
  FrameParser,
  Kind,
  LinkError,
  type LinkPool,
  type Outcome,
  type Request,
  TRUST_MS,
} from '@exed/link'
import type { Credentials } from '../credentials/credentials.js'
import { removeScratch } from '../scratch.js'
import { Tidier } from './tidier.js'

const LONGEST_REQUEST = 2 ** 28

interface Order {
  route: SshRoute
  /** The id of the run. */
  run: string
  sentAt: number
  /** To be done before the request, or without one. Their files come first in the data. */
  fileOps?: FileOp[]
  request?: Request | null
  /** Whether the request is the step's own work, which may do anything. */
  isStep?: boolean
  /** Asks for a new login. */
  reset?: boolean
  /** Says that Ansible's own connection is about to run a step. */
  vacate?: boolean
  /** A file operation that nobody waits for, and the step that it ends. */
  tidy?: FileOp
  step?: string
}

type Answer = Outcome | { type: 'unreachable' | 'ssh-password' | 'sudo-password'; why: string }

/** Lets Ansible's processes use this process's links, through a private socket: one request a connection. */
export class Broker {
  readonly address: string
  private readonly directory: string
  private readonly server = createServer((socket) => this.serve(socket))
  private readonly tidier: Tidier

  constructor(
    private readonly pool: LinkPool,
    private readonly credentials: Credentials,
    sandbox?: Sandbox,
  ) {
    this.directory = makeScratch(sandbox)
    this.address = join(this.directory, 'socket')
    this.tidier = new Tidier(pool)
  }

  async listen(): Promise<this> {
    await once(this.server.listen({ path: this.address, backlog: 4096 }), 'listening')
    return this
  }

  close(): void {
    this.server.close()
    removeScratch(this.directory)
  }

  /** Ends the helpers that a run has had as users other than root. Returns warnings of what it left behind. */
  async release(run: string): Promise<string[]> {
    const [warnings] = await Promise.all([this.tidier.end(run), this.pool.vacate(run)])
    return warnings
  }

  private serve(socket: Socket): void {
    const parser = new FrameParser(LONGEST_REQUEST)
    const gone = new AbortController()
    // Ansible's worker was killed, so its command has to end too.
    socket.on('error', () => {}).on('close', () => gone.abort())
    const onOutput: Call['onOutput'] = (stream, output) =>
      void socket.write(encodeFrame(Kind[stream], 0, output))
    socket.on('data', (chunk: Buffer) => {
      try {
        for (const { payload } of parser.push(chunk)) {
          const split = payload.indexOf('\n')
          const order = JSON.parse(payload.toString('utf8', 0, split)) as Order
          void this.take(order, payload.subarray(split + 1), { signal: gone.signal, onOutput }).then(
            (answer) => socket.end(encodeFrame(Kind.exit, 0, JSON.stringify(answer))),
            () => socket.destroy(),
          )
        }
      } catch {
        socket.destroy()
      }
    })
  }

  private async take(order: Order, data: Buffer, caller: Pick<Call, 'signal' | 'onOutput'>): Promise<object> {
    const { run, fileOps: list = [], request } = order
    const route = this.credentials.own(order.route)
    if (order.tidy) {
      this.tidier.start(run, route, order.tidy, order.step ?? '')
      return { taken: true }
    }
    if (order.reset || order.vacate) await this.tidier.settled(run, route)
    // A step may be about to change or remove the account that an earlier one ran as.
    if (order.reset || order.vacate || order.isStep) await this.pool.vacate(run, route)
    if (order.reset) this.pool.reset(route)
    if (order.reset || order.vacate) return {}

    const split = list.reduce((bytes, fileOp) => bytes + ('size' in fileOp ? fileOp.size : 0), 0)
    const fileOps: FileOps = { list, data: data.subarray(0, split), done: list.length === 0 }
    // An order that has waited out a freeze of this process is found, during the probe, to be abandoned.
    const use = { owner: run, trustMs: Date.now() - order.sentAt > TRUST_MS ? 0 : TRUST_MS }
    const outcome = request
      ? this.pool.run(route, { ...caller, request, fileOps, data: data.subarray(split) }, use)
      : this.pool.runFileOps(route, fileOps, caller.signal, use)
    return { ...(await outcome.catch(answerTo)), fileOpsDone: fileOps.done }
  }
}

/** Ansible's own connection tries what is `refused`. A wrong password is not tried again. */
function answerTo(error: unknown): Answer {
  const reason = error instanceof LinkError ? error.reason : 'rejected'
  return { type: reason === 'rejected' || reason === 'no-python' ? 'refused' : reason, why: messageOf(error) }
}
