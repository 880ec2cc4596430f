import { type IncomingMessage, request as plainRequest } from 'node:http'
import { Client, type Transport } from '@exed/client'
import type { ProjectChoice } from '@exed/core'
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

export function connect({ project, ref }: ProjectChoice = {}): Client {
  // The reader of a pipe, such as head, may have seen enough.
  process.stdout.on('error', () => process.exit())
  const url = process.env.EXED_URL?.trim() || 'http://127.0.0.1:16808'
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new UsageError('EXED_URL must look like http://host:16808')
  return new Client({
    url,
    token: process.env.EXED_TOKEN?.trim(),
    project: project ?? (process.env.EXED_PROJECT?.trim() || undefined),
    ref,
    transport,
    onWarning: warn,
  })
}
