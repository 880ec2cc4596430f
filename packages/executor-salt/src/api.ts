import http, { type IncomingMessage } from 'node:http'
import https from 'node:https'
import { text } from 'node:stream/consumers'
import { messageOf, stringifyExact } from '@exed/core'
import { readSetting, type SaltSettings } from './settings.js'

const TIMEOUT_MS = 60_000
// PAM locks an account out after a few wrong passwords.
const REFUSED_LOGIN_MS = 30_000
// salt-api also crashes when it has waited 30 s for the master, which may act on the request later.
const LATEST_CRASH_MS = 10_000
/** salt-api rewrites one key file for every request, without a lock, so requests that overlap can crash. */
export const TRIES_AFTER_CRASHES = 4

export class SaltError extends Error {
  constructor(
    message: string,
    /** `unknown`: the master may have acted on the request, or may yet. `crashed`: it may have, but will not later. */
    readonly kind: 'unreachable' | 'login' | 'denied' | 'disabled' | 'refused' | 'crashed' | 'unknown',
  ) {
    super(message)
  }
}

/** One of Salt's "lowstate" commands. */
export interface Command {
  client: string
  fun: string
  [field: string]: unknown
}

export interface Login {
  token: string
  perms?: unknown[]
}

/** The calls of salt-api's rest_cherrypy, with a login that is renewed when it has expired. */
export class SaltApi {
  private session?: Promise<Login>
  private refused?: { password: string; until: number; error: SaltError }
  private readonly ca?: string

  constructor(private readonly settings: SaltSettings) {
    this.ca = settings.ca_file && readSetting('ca_file', settings.ca_file)
  }

  /** It is sent again only if salt-api has turned it away. */
  async call<T>(command: Command, signal?: AbortSignal): Promise<T> {
    const sentAt = performance.now()
    try {
      return await this.answerIn<T>(
        await this.open('', [command], signal),
        `${command.client} ${command.fun}`,
      )
    } catch (error) {
      const isLate = performance.now() - sentAt > LATEST_CRASH_MS
      throw isCrash(error) && isLate ? new SaltError(error.message, 'unknown') : error
    }
  }

  /** For a command that does no harm if it runs twice. */
  ask<T>(command: Command, signal?: AbortSignal): Promise<T> {
    return despiteCrashes(() => this.call<T>(command, signal))
  }

  async runner<T>(fun: string, kwarg: object = {}, signal?: AbortSignal): Promise<T> {
    const answer = await this.ask<T>({ client: 'runner', fun, kwarg }, signal)
    if (
      typeof answer === 'string' &&
      /^(Exception occurred|'.*' is not available|Passed invalid)/.test(answer)
    )
      throw new SaltError(`the runner ${fun} failed: ${answer.trim().split('\n').at(-1)}`, 'refused')
    return answer
  }

  /** The master's events, as server-sent events. */
  async events(signal: AbortSignal): Promise<IncomingMessage> {
    const response = await this.open('events', undefined, signal)
    if (response.statusCode !== 200) await this.answerIn(response, 'the event stream')
    return response.setTimeout(0)
  }

  login(): Promise<Login> {
    if (this.session) return this.session
    const session = (this.session = this.logIn())
    session.catch(() => (this.session = undefined))
    return session
  }

  private async logIn(): Promise<Login> {
    const { username, eauth, password = '', password_file } = this.settings
    // Read each time, so that a new password needs no restart.
    const word = password_file ? readSetting('password_file', password_file) : password
    if (this.refused?.password === word && this.refused.until > performance.now()) throw this.refused.error
    try {
      return await despiteCrashes(async () =>
        this.answerIn<Login>(await this.send('login', { username, password: word, eauth }), 'the login'),
      )
    } catch (error) {
      // Whatever became of the login, the call that waits for it was not sent.
      if (!(error instanceof SaltError && error.kind === 'denied'))
        throw new SaltError(messageOf(error), 'unreachable')
      const refusal = new SaltError(`salt-api refuses the login of ${username} with eauth ${eauth}`, 'login')
      this.refused = { password: word, until: performance.now() + REFUSED_LOGIN_MS, error: refusal }
      throw refusal
    }
  }

  private async open(path: string, body: unknown, signal?: AbortSignal): Promise<IncomingMessage> {
    const session = this.login()
    const response = await this.send(path, body, (await session).token, signal)
    if (response.statusCode !== 401) return response
    response.resume()
    if (this.session === session) this.session = undefined
    return this.send(path, body, (await this.login()).token, signal)
  }

  /** On a connection of its own: when a kept one breaks, nobody can tell whether the request had arrived. */
  private send(path: string, body: unknown, token?: string, signal?: AbortSignal): Promise<IncomingMessage> {
    const url = new URL(path, this.settings.url)
    const secure = url.protocol === 'https:'
    const headers = {
      accept: 'application/json',
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...(token && { 'x-auth-token': token }),
    }
    const options = {
      method: body ? 'POST' : 'GET',
      headers,
      ca: this.ca,
      agent: false,
      signal,
      timeout: TIMEOUT_MS,
    }
    return new Promise((resolve, reject) => {
      let connected = false
      const request = (secure ? https : http).request(url, options, resolve)
      request
        .on('socket', (socket) => socket.once(secure ? 'secureConnect' : 'connect', () => (connected = true)))
        .on('timeout', () => request.destroy(new Error(`no answer within ${TIMEOUT_MS / 1000} s`)))
        .on('error', (error: NodeJS.ErrnoException) =>
          reject(this.broken(error.message || error.code, connected)),
        )
        .end(body === undefined ? undefined : stringifyExact(body))
    })
  }

  private async answerIn<T>(response: IncomingMessage, what: string): Promise<T> {
    const status = response.statusCode!
    const raw = await text(response).catch((error: unknown) => {
      throw this.broken(messageOf(error), true)
    })
    const answer = parseSaltJson(raw) as { return?: unknown; status?: unknown } | undefined
    if (status === 200 && Array.isArray(answer?.return)) return answer.return[0] as T
    // Its errors come as JSON or as a page.
    const said = typeof answer?.return === 'string' ? answer.return : (/<p>(.*?)<\/p>/s.exec(raw)?.[1] ?? '')
    const why = said.trim().split('\n').at(-1)!.slice(0, 300)
    if (status === 401 || status === 403)
      throw new SaltError(`the master does not let ${this.settings.username} use ${what}`, 'denied')
    if (/Client disabled/.test(why)) throw new SaltError(`salt-api refuses ${what}: ${why}`, 'disabled')
    // A proxy's 500 does not mean that salt-api is done with the request.
    const crashed = status === 500 && answer?.status === 500
    const kind = crashed ? 'crashed' : status >= 300 && status < 500 ? 'refused' : 'unknown'
    throw new SaltError(
      `${this.settings.url.href} answered ${what} with ${status}: ${why || 'not in the form of salt-api'}`,
      kind,
    )
  }

  private broken(why: string | undefined, connected: boolean): SaltError {
    return new SaltError(
      `salt-api at ${this.settings.url.href}: ${why}`,
      connected ? 'unknown' : 'unreachable',
    )
  }
}

export function isCrash(error: unknown): error is SaltError {
  return error instanceof SaltError && error.kind === 'crashed'
}

async function despiteCrashes<T>(attempt: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await attempt()
    } catch (error) {
      if (!isCrash(error) || tries === TRIES_AFTER_CRASHES) throw error
    }
  }
}

/** Python writes NaN and Infinity bare, which here become texts. Undefined if it is no JSON. */
export function parseSaltJson(raw: string): unknown {
  const quoted = () =>
    raw.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity)/g, (token, bare) => (bare ? `"${token}"` : token))
  for (const version of [() => raw, quoted]) {
    try {
      return JSON.parse(version())
    } catch {
      continue
    }
  }
  return undefined
}
