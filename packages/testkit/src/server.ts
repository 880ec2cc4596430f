import { once } from 'node:events'
import { type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http'
import { text } from 'node:stream/consumers'
import type { Job } from '@exed/core'
import type { Child } from './child.js'
import { waitFor } from './wait.js'

export interface Call {
  query?: Record<string, unknown>
  /** Sent as JSON, unless it is text or bytes already. */
  body?: unknown
  headers?: Record<string, string>
  signal?: AbortSignal
}

export interface Reply<Body = unknown> {
  status: number
  headers: IncomingHttpHeaders
  body: Body
}

/** A start takes a few seconds of CPU, and a dozen may be sharing two cores with other work. */
const START_SECONDS = 180

/** A running `exed api`, `worker` or `up`. */
export class Server {
  url = ''
  /** Sent with each call. */
  token?: string

  constructor(readonly child: Child) {}

  async ready(): Promise<this> {
    const announcement = () => /is ready: (?:listening on ([^"\s]+))?/.exec(this.child.stdout)
    await waitFor('exed to start', () => announcement() ?? !this.child.alive, START_SECONDS)
    if (!announcement()) {
      const code = await this.child.exited
      throw new Error(`exed did not start: ${this.child.stderr}${this.child.stdout}(it ended with ${code})`)
    }
    this.url = announcement()?.[1] ?? ''
    return this
  }

  /** The same server, called with another token. */
  as(token: string | undefined): Server {
    return Object.assign(new Server(this.child), { url: this.url, token })
  }

  get log(): Record<string, unknown>[] {
    const lines = this.child.stdout.split('\n').slice(0, -1)
    return lines.map((line) => JSON.parse(line) as Record<string, unknown>)
  }

  /** A line of the log may come after the answer to the request that caused it. */
  async logged(pattern: RegExp): Promise<void> {
    await waitFor(`the log to have ${pattern}`, () => pattern.test(this.child.stdout))
  }

  /** Resolves once the headers are in, and leaves the body unread. */
  async open(
    method: string,
    path: string,
    { query = {}, body, headers, signal }: Call = {},
  ): Promise<IncomingMessage> {
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      [value].flat().map((item) => [name, String(item)]),
    )
    const search = pairs.length > 0 ? `?${new URLSearchParams(pairs as [string, string][]).toString()}` : ''
    const outgoing = request(this.url, {
      path: path + search,
      method,
      signal,
      agent: false,
      headers: {
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...headers,
      },
    })
    outgoing.end(typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body))
    const [response] = (await once(outgoing, 'response')) as [IncomingMessage]
    outgoing.on('error', () => {})
    return response
  }

  async call<Body>(method: string, path: string, call?: Call): Promise<Reply<Body>> {
    const response = await this.open(method, path, call)
    const raw = await text(response)
    const isDocument = response.headers['content-type']?.includes('json') && !raw.endsWith('\n') && raw !== ''
    return {
      status: response.statusCode!,
      headers: response.headers,
      body: (isDocument ? JSON.parse(raw) : raw) as Body,
    }
  }

  get<Body>(path: string, query?: Call['query'], headers?: Call['headers']): Promise<Reply<Body>> {
    return this.call('GET', path, { query, headers })
  }

  post<Body>(path: string, body?: unknown, headers?: Call['headers']): Promise<Reply<Body>> {
    return this.call('POST', path, { body, headers })
  }

  /** Posts a job that has to be accepted, and returns its jid. */
  async submit(path: string, body?: unknown): Promise<string> {
    const reply = await this.post<{ jid: string }>(path, body)
    if (reply.status !== 201)
      throw new Error(`POST ${path} gave ${reply.status}: ${JSON.stringify(reply.body)}`)
    return reply.body.jid
  }

  async job(jid: string): Promise<Job> {
    return (await this.get<Job>(`/jobs/${jid}`, { outputs: 1 })).body
  }

  async ended(jid: string, seconds?: number): Promise<Job> {
    const hasEnded = async () => [0, 2].includes((await this.get<Job>(`/jobs/${jid}`)).body.state)
    await waitFor(`job ${jid} to end`, hasEnded, seconds)
    return this.job(jid)
  }

  /** Posts a job, and returns it with its outputs once it has ended. */
  async run(path: string, body: unknown): Promise<Job> {
    return this.ended(await this.submit(path, body))
  }
}

export interface ServerSentEvent {
  id: number
  event: string
  data: unknown
}

export function parseEvents(stream: string): ServerSentEvent[] {
  return [...stream.matchAll(/^id: (\d+)\nevent: (\w+)\ndata: (.*)\n\n/gm)].map(([, id, event, data]) => ({
    id: Number(id),
    event: event!,
    data: JSON.parse(data!),
  }))
}
