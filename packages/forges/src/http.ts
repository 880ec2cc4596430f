import type { Forge } from '@exed/config'
import { HIDDEN, messageOf } from '@exed/core'
import { Credential, refuseInvisible } from '@exed/core/credentials'
import { childEnvironment } from '@exed/core/launcher'
import { connectionsTo } from '@exed/core/proxy'
import { unlessAborted } from '@exed/core/service'
import { oneLine } from '@exed/log'
import { type Dispatcher, request } from 'undici'

const TIMEOUT_MS = 15_000
const TOKEN_LIFE_MS = 60_000
const [USUAL_PAUSE_MS, LONGEST_PAUSE_MS] = [60_000, 3_600_000]
const API_PATHS = { github: '/api/v3', gitlab: '/api/v4', gitea: '/api/v1' }

export class ForgeError extends Error {
  constructor(
    message: string,
    readonly status?: number,
    /** For how long the forge wants to be left alone. */
    readonly pauseMs?: number,
  ) {
    super(message)
  }
}

function apiOf({ kind, url }: Forge): string {
  if (/^https:\/\/(api\.|www\.)?github\.com$/i.test(url)) return 'https://api.github.com'
  return url.endsWith(API_PATHS[kind]) ? url : url + API_PATHS[kind]
}

function pauseIn(
  status: number,
  headers: Dispatcher.ResponseData['headers'],
  text: string,
): number | undefined {
  const { 'retry-after': after, 'x-ratelimit-remaining': left, 'x-ratelimit-reset': reset } = headers
  const asked = after ? Number(after) * 1000 || Date.parse(String(after)) - Date.now() : undefined
  const isLimit = status === 429 || (status === 403 && (left === '0' || /rate limit/i.test(text)))
  const untilReset = left === '0' ? Number(reset) * 1000 - Date.now() : undefined
  const ms = asked ?? (isLimit ? (untilReset ?? USUAL_PAUSE_MS) : undefined)
  return ms === undefined ? undefined : Math.min(Math.max(Math.ceil(ms) || 0, 1000), LONGEST_PAUSE_MS)
}

/** The calls to one forge's API. */
export class ForgeHttp {
  private readonly api: string
  private readonly credential: Credential
  private readonly dispatcher: Dispatcher

  constructor(private readonly forge: Forge) {
    this.api = apiOf(forge)
    this.credential = new Credential('token_file', forge.tokenFile)
    this.dispatcher = connectionsTo(new URL(this.api))
  }

  async call<T>(method: Dispatcher.HttpMethod, path: string, body?: object): Promise<T> {
    const token = await this.token()
    const signal = AbortSignal.timeout(TIMEOUT_MS)
    const sending = request(this.api + path, {
      method,
      dispatcher: this.dispatcher,
      headers: {
        authorization: `${this.forge.kind === 'gitea' ? 'token' : 'Bearer'} ${token}`,
        accept: 'application/json',
        'content-type': 'application/json',
        'user-agent': 'EXEd',
      },
      body: body && JSON.stringify(body),
      signal,
    }).then(async ({ statusCode, headers, body: answer }) => ({
      status: statusCode,
      headers,
      text: await answer.text(),
    }))
    const { status, headers, text } = await unlessAborted(sending, signal).catch((error: unknown) => {
      throw new ForgeError(signal.aborted ? 'it did not answer in time' : messageOf(error))
    })
    if (status < 300) return JSON.parse(text) as T
    const said = oneLine(text.replaceAll(token, HIDDEN), 200)
    throw new ForgeError(`${method} ${path} gave ${status}: ${said}`, status, pauseIn(status, headers, text))
  }

  close(): void {
    void this.dispatcher.destroy().catch(() => {})
  }

  private async token(): Promise<string> {
    const token = await this.credential.read(() => ({ env: childEnvironment() }), TOKEN_LIFE_MS)
    refuseInvisible(`token_file ${this.forge.tokenFile}`, token)
    if (!/^[\x21-\x7e]+$/.test(token))
      throw new Error(`token_file ${this.forge.tokenFile}: expected just the token`)
    return token
  }
}

/** Throws if the forge cannot be reached, or does not know the token. What the token may do shows only in use. */
export async function checkForge(forge: Forge): Promise<void> {
  const http = new ForgeHttp(forge)
  try {
    await http.call('GET', '/user')
  } catch (error) {
    if (!(error instanceof ForgeError && error.status === 403)) throw error
  } finally {
    http.close()
  }
}
