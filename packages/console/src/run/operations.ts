import type { Client } from '@exed/client'
import type { Schema } from '@exed/client/format'
import type { OperationName, Principal } from '@exed/core'
import { capitalised } from '@exed/core/text'
import { mayRun } from '../session.js'

export const OPERATION_TITLES: Record<OperationName, string> = {
  execute: 'Run a command',
  service: 'Control a service',
  deploy: 'Deploy a role',
  playbook: 'Run a playbook',
  module: 'Run a module',
  ping: 'Ping',
  facter: 'Gather facts',
  task: 'Task',
  release: 'Release',
}

/** One entry of the menu: an operation, or a plugin of one. */
export interface Choice {
  id: string
  title: string
  description?: string
  operation: OperationName
  /** What the form asks for. */
  schema: Schema
  /** What the choice itself settles. */
  fixed: object
  dryRun: boolean
}

interface OpenApi {
  components: { schemas: Record<string, Schema> }
}

const PLUGIN_FIELDS = { task: ['tasktype', 'taskopts'], release: ['apptype', 'extra_opts'] } as const

/** The forms come from the server's own schemas, so a new plugin or field needs nothing here. */
export async function loadChoices(client: Client, principal: Principal): Promise<Choice[]> {
  const { components } = await client.http.json<OpenApi>('GET', '/openapi.json')
  const operations = (Object.keys(OPERATION_TITLES) as OperationName[]).filter((name) =>
    mayRun(principal, name),
  )
  const lists = operations.map(async (operation): Promise<Choice[]> => {
    const { properties: all = {}, required } = components.schemas[`${capitalised(operation)}Request`]!
    const { targets: _, project: __, ...properties } = all
    const title = OPERATION_TITLES[operation]
    if (operation !== 'task' && operation !== 'release') {
      const dryRun = properties.check !== undefined && operation !== 'ping' && operation !== 'facter'
      return [{ id: operation, title, operation, schema: { properties, required }, fixed: {}, dryRun }]
    }
    const [typeField, optionsField] = PLUGIN_FIELDS[operation]
    delete properties[typeField]
    return (await client.plugins(operation)).map(({ type, description, options, check: dryRun = false }) => ({
      id: `${operation}:${type}`,
      title: `${title}: ${type}`,
      description,
      operation,
      schema: { properties: { ...properties, [optionsField]: options as Schema }, required },
      fixed: { [typeField]: type },
      dryRun,
    }))
  })
  return (await Promise.all(lists)).flat()
}
