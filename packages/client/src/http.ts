import { stringifyExact } from '@exed/core/json'
import { ApiError, ConnectionError } from './errors.js'
import { fetchTransport, type Incoming, type Transport } from './transport.js'

export interface ClientOptions {
  url: string
  token?: string
  /** Asked for another token after a 401, as for a JWT that has expired. */
  renewToken?: () => Promise<string>
  /** For every call that takes a project and names none. */
  project?: string
  /** Likewise, for operations and listings. */
  ref?: string
  transport?: Transport
  /** Told what was odd about the targets of a call that makes no job. A job has its own `warnings`. */
  onWarning?(text: string): void
}

export interface Call {
  query?: object
  body?: unknown
  headers?: Record<string, string>
  signal?: AbortSignal
}

export interface Page<T> {
  items: T[]
  /** The `cursor` for the next page, if there is one. */
  next?: string
  /** Why it is short although there may be more: a search ran out of time, or older history is out of reach. */
  incomplete?: string
}

/** Requests and their errors, with nothing of what they are for. */
const RETRY_MS = 500

export const beforeRetry = () => new Promise((resolve) => setTimeout(resolve, RETRY_MS))

export class Http {
  private readonly url: string
  private token?: string

  constructor(private readonly options: ClientOptions) {
    this.url = options.url.replace(/\/+$/, '')
    this.token = options.token
  }

  async open(method: string, path: string, call?: Call): Promise<Incoming> {
    const { renewToken } = this.options
    if (renewToken) this.token ??= await renewToken()
    try {
      return await this.send(method, path, call)
    } catch (error) {
      if (!renewToken || !(error instanceof ApiError) || error.status !== 401) throw error
      this.token = await renewToken()
      return this.send(method, path, call)
    }
  }

  private async send(
    method: string,
    path: string,
    { query = {}, body, headers, signal }: Call = {},
  ): Promise<Incoming> {
    const [token, transport] = [this.token, this.options.transport ?? fetchTransport]
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      [value ?? []].flat().map((item) => [name, String(item)]),
    )
    const search = pairs.length > 0 ? `?${new URLSearchParams(pairs as [string, string][]).toString()}` : ''
    const request = {
      method,
      signal,
      body: stringifyExact(body),
      headers: {
        // The types here are those of this dialect, whichever the server speaks by default.
        'exed-dialect': '0.1',
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
    }
    const response = await transport(this.url + path + search, request).catch((error: unknown) =>
      this.broken(error, signal),
    )
    const incoming = { ...response, text: this.guarded(response.text, signal) }
    for (const text of warningsOf(response)) this.options.onWarning?.(text)
    if (response.status < 300) return incoming
    const { message, code, jid } = ((await jsonOf(incoming).catch(() => undefined)) ??
      {}) as Partial<ApiError>
    throw new ApiError(response.status, message ?? `${this.url} answered ${response.status}`, code, jid)
  }

  async json<T>(method: string, path: string, call?: Call): Promise<T> {
    return (await jsonOf(await this.open(method, path, call))) as T
  }

  async page<T>(path: string, query: object): Promise<Page<T>> {
    const response = await this.open('GET', path, { query })
    const incomplete = response.header('exed-incomplete')
    return {
      ...(incomplete && { incomplete }),
      items: (await jsonOf(response)) as T[],
      next: /[?&]cursor=([\d-]+)/.exec(response.header('link') ?? '')?.[1],
    }
  }

  private async *guarded(text: AsyncIterable<string>, signal?: AbortSignal): AsyncGenerator<string> {
    try {
      yield* text
    } catch (error) {
      this.broken(error, signal)
    }
  }

  private broken(error: unknown, signal?: AbortSignal): never {
    signal?.throwIfAborted()
    const { message, code } = ((error as Error).cause ?? error) as Error & { code?: string }
    throw new ConnectionError(
      `cannot reach EXEd at ${this.url.replace(/\/\/[^/]*@/, '//')}: ${message || code}`,
      { cause: error },
    )
  }
}

export const warningsOf = (response: Incoming) =>
  JSON.parse(response.header('exed-warnings') ?? '[]') as string[]

export async function jsonOf({ text, status }: Incoming): Promise<unknown> {
  let whole = ''
  for await (const chunk of text) whole += chunk
  try {
    return whole === '' ? undefined : JSON.parse(whole)
  } catch {
    throw new ApiError(status, 'the answer is not JSON; is this the address of an EXEd?')
  }
}
