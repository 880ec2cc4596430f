import { type ErrorCode, ERROR_STATUS, ExedError, type Logger, messageOf, parseExact } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { connectionsTo } from '@exed/core/proxy'
import { unlessAborted } from '@exed/core/service'
import { Refusal, type RefusalKind } from '@exed/store'
import { type Dispatcher, request } from 'undici'

/** So that a renewal can be tried on other connections well before the lease is given up. */
const PATIENCE_MS = 3 * LEASE.beatMs
const SLOWEST_BYTES_PER_MS = 20

interface Reply {
  status: number
  generation: unknown
  isBytes: boolean
  body: Buffer
}

/** The way to one of several APIs. Whatever may pass is thrown as an outage, and the next call tries another. */
export class Line {
  /** Changes when the API, or its connection to Redis, is another. */
  generation = 0
  private lastGeneration?: unknown
  private turn = 0
  private dispatcher?: Dispatcher
  private problem?: string

  constructor(
    private readonly servers: URL[],
    private readonly token: string,
    private readonly log: Logger,
  ) {}

  /** `waitMs` is how long the API may take over it. */
  async call<T>(name: string, sent: object, waitMs = 0): Promise<T> {
    const { turn } = this
    const server = this.servers[turn % this.servers.length]!
    const body = JSON.stringify(sent)
    // AbortSignal.timeout would let Node end: a connection that is dropped at once can leave nothing else to wait for.
    const patience = new AbortController()
    const { signal } = patience
    const timer = setTimeout(
      () => patience.abort(),
      PATIENCE_MS + waitMs + body.length / SLOWEST_BYTES_PER_MS,
    )
    const reply = await unlessAborted(this.send(server, name, body, signal), signal)
      .catch((error: unknown) => {
        throw this.outage(turn, server, signal.aborted ? 'it did not answer in time' : messageOf(error))
      })
      .finally(() => clearTimeout(timer))
    const { status, generation, isBytes } = reply
    if (status !== 200 || generation === undefined) throw this.refusal(turn, server, reply)

    if (this.problem) this.log.info(`reached the API at ${server.href}`)
    this.problem = undefined
    if (generation !== this.lastGeneration) this.generation++
    this.lastGeneration = generation
    return (isBytes ? reply.body : (parseExact(reply.body.toString()) as { answer: T }).answer) as T
  }

  close(): void {
    void this.dispatcher?.destroy().catch(() => {})
    this.dispatcher = undefined
  }

  private async send(server: URL, name: string, body: string, signal: AbortSignal): Promise<Reply> {
    this.dispatcher ??= connectionsTo(server)
    const response = await request(new URL(`worker/${name}`, server), {
      method: 'POST',
      dispatcher: this.dispatcher,
      headers: { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' },
      body,
      signal,
    })
    return {
      status: response.statusCode,
      generation: response.headers['exed-generation'],
      isBytes: response.headers['content-type'] === 'application/octet-stream',
      body: Buffer.from(await response.body.arrayBuffer()),
    }
  }

  private refusal(turn: number, server: URL, { status, body }: Reply): ExedError {
    const { code, message = '', refusal } = fieldsOf(body)
    const isExeds = code !== undefined && ERROR_STATUS[code] === status
    if (status === 413)
      return new ExedError('too_large', message || `a proxy before ${server.href} takes no body of that size`)
    if (!isExeds) return this.outage(turn, server, `something other than EXEd answered ${status}`)
    // An earlier release has no such routes.
    if (status < 500 && !['too_busy', 'too_many_failures', 'not_found'].includes(code))
      return new ExedError(code, message)
    if (refusal) return new Refusal('the API', refusal, message)
    return code.endsWith('_unavailable') && code !== 'redis_unavailable'
      ? new ExedError('redis_unavailable', message)
      : this.outage(turn, server, message)
  }

  /** Drops all connections, since one that has gone silent is seldom the only one. */
  private outage(turn: number, server: URL, why: string): ExedError {
    const error = new ExedError('redis_unavailable', `the API at ${server.href} is not usable: ${why}`)
    if (turn !== this.turn) return error
    this.turn++
    this.close()
    if (!this.problem) this.log.warn(error.message)
    this.problem = why
    return error
  }
}

function fieldsOf(body: Buffer): { code?: ErrorCode; message?: string; refusal?: RefusalKind } {
  try {
    return Object(JSON.parse(body.toString())) as object
  } catch {
    return {}
  }
}
