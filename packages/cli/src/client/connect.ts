import { type IncomingMessage, request as plainRequest } from 'node:http'
import { Client, type Transport } from '@exed/client'
import type { ProjectChoice } from '@exed/core'
import { readLogins } from './logins.js'
import { UsageError, warn } from './terminal.js'

/** Node's own client, because loading `fetch` would take longer than the rest of a command. */
const transport: Transport = async (url, { body, ...options }) => {
  const request = url.startsWith('https:') ? (await import('node:https')).request : plainRequest
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const outgoing = request(url, { ...options, agent: false }, resolve).on('error', reject)
    // So that a server that has vanished is noticed, and a stream resumed.
    outgoing.setSocketKeepAlive(true, 15_000)
    outgoing.end(body)
  })
  return {
    status: response.statusCode!,
    header: (name) => response.headers[name]?.toString(),
    text: response.setEncoding('utf8'),
  }
}

export function checkedUrl(url: string, what: string): string {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new UsageError(`${what} must look like http://host:16808`)
  return url.replace(/\/+$/, '')
}

export const clientAt = (url: string, token?: string) => new Client({ url, token, transport })

async function tokenFrom(command: string): Promise<string> {
  const { execSync } = await import('node:child_process')
  try {
    return execSync(command, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim()
  } catch {
    throw new UsageError('EXED_TOKEN_COMMAND failed')
  }
}

/** A saved session goes only to the server that gave it, and a token of the environment never to a saved address. */
export function whereAndWho(): { url: string; token?: string; command?: string } {
  const [given, token, command] = ['URL', 'TOKEN', 'TOKEN_COMMAND'].map(
    (name) => process.env[`EXED_${name}`]?.trim() || undefined,
  )
  const logins = (token ?? command) ? {} : readLogins()
  const url = checkedUrl(given ?? Object.keys(logins).at(-1) ?? 'http://127.0.0.1:16808', 'EXED_URL')
  return { url, token: token ?? logins[url], command }
}

export function connect({ project, ref }: ProjectChoice = {}): Client {
  // The reader of a pipe, such as head, may have seen enough.
  process.stdout.on('error', () => process.exit())
  const { url, token, command } = whereAndWho()
  return new Client({
    url,
    token,
    renewToken: command ? () => tokenFrom(command) : undefined,
    project: project ?? (process.env.EXED_PROJECT?.trim() || undefined),
    ref,
    transport,
    onWarning: warn,
  })
}
