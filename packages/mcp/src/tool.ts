import type { Client } from '@exed/client'
import type { OperationName, Principal, TProperties } from '@exed/core'
import type { Tool } from '@modelcontextprotocol/server'

/** One caller's request to the server. */
export interface Visit {
  version: string
  principal: Principal
  /** It calls the API as that caller. */
  clientFor(project?: string): Client
  /** The names of the caller's projects. */
  projects: string[]
  /** Whether a project can be used now, or within a moment. */
  isReady(project: string): Promise<boolean>
  /** Whether all that these targets select is the caller's to touch. */
  mayTarget(project: string, targets: string[]): Promise<boolean>
  /** The options that executors add to an operation. */
  optionsOf(operation: OperationName): TProperties
  /** Aborted when the caller goes away, or the server shuts down. */
  signal: AbortSignal
}

export interface Answer {
  texts: string[]
  isError?: boolean
}

export type Arguments = Record<string, unknown>

export interface Offer {
  name: string
  description: string
  /** Each as `portable` gives it. */
  properties: Record<string, object>
  required?: string[]
  /** Whether it can alter a host or a job. Nothing here can promise to only add to one. */
  changes: boolean
  /** The API checks the arguments, as it does for any caller. */
  call(given: Arguments): Promise<Answer>
}

export function describe({ name, description, properties, required, changes }: Offer): Tool {
  return {
    name,
    description,
    // Through JSON, which leaves out the marks of the schema library.
    inputSchema: JSON.parse(JSON.stringify({ type: 'object', properties, required })),
    annotations: {
      readOnlyHint: !changes,
      destructiveHint: changes,
      idempotentHint: !changes,
      openWorldHint: true,
    },
  }
}

/** The API takes more than a tool offers, such as a ref, with which a tool could do other than it is marked to. */
export async function callStrictly(tool: Offer, given: Arguments): Promise<Answer> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(tool.properties, name))
  if (unknown !== undefined)
    throw new Error(`unknown parameter "${unknown}"; it has ${Object.keys(tool.properties).join(', ')}`)
  return tool.call(given)
}
