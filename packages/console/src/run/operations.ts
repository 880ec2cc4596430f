import type { Client } from '@exed/client'
import { inputsSchema, type Schema } from '@exed/client/format'
import type { OperationName, Principal, RunbookView } from '@exed/core'
import { capitalised } from '@exed/core/text'
import { mayRun, mayRunRunbook } from '../session.js'
import { markSecrets } from './secrets.js'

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
  runbook: 'Runbook',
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
  /** Its steps name the hosts, so the form does not ask for any. */
  runbook?: RunbookView
  /** Gives it with the choices that its inputs have now, which a listing lacks. */
  withChoices?: () => Promise<Choice>
}

interface OpenApi {
  components: { schemas: Record<string, Schema> }
}

const PLUGIN_FIELDS = { task: ['tasktype', 'taskopts'], release: ['apptype', 'extra_opts'] } as const

async function callersTargets(
  client: Client,
  runbook: RunbookView,
  fields: Record<string, Schema>,
): Promise<Choice> {
  const { properties, required } = inputsSchema(runbook)
  const offered = Object.entries(properties).map(async ([name, input]) => {
    const { hosts, patterns, type, description, choices_error } = input
    if (choices_error)
      return [name, { ...input, description: `Its choices cannot be had: ${choices_error}` }] as const
    if (!hosts) return [name, input] as const
    const among = { enum: await client.hosts(hosts) }
    if (patterns) {
      const help = description ?? `A host, a group or a pattern within ${hosts}`
      return [
        name,
        { type: 'string', ...input, examples: [hosts, ...among.enum], description: help },
      ] as const
    }
    if (type !== 'array') return [name, { ...input, ...among }] as const
    return [name, { ...input, items: among, description: description ?? `Hosts of ${hosts}` }] as const
  })
  const inputs = { properties: Object.fromEntries(await Promise.all(offered)), required }
  const { runbook: _, inputs: __, ...options } = fields
  return {
    id: `runbook:${runbook.name}`,
    title: `Runbook: ${runbook.title ?? runbook.name}`,
    description: runbook.description,
    operation: 'runbook',
    schema: { properties: offered.length > 0 ? { inputs, ...options } : options },
    fixed: { runbook: runbook.name },
    dryRun: true,
    runbook,
  }
}

const withSecretsMarked = (choice: Choice): Choice => ({ ...choice, schema: markSecrets(choice.schema) })

/** The forms come from the server's own schemas, so a new plugin or field needs nothing here. */
export async function loadChoices(client: Client, principal: Principal): Promise<Choice[]> {
  const { components } = await client.http.json<OpenApi>('GET', '/openapi.json')
  const operations = (Object.keys(OPERATION_TITLES) as OperationName[]).filter((name) =>
    mayRun(principal, name),
  )
  const lists = operations.map(async (operation): Promise<Choice[]> => {
    const { properties: all = {}, required } = components.schemas[`${capitalised(operation)}Request`]!
    const { targets: _, project: __, ...properties } = all
    if (properties.secret_vars) properties.secret_vars = { ...properties.secret_vars, secret: true }
    const title = OPERATION_TITLES[operation]
    if (operation === 'runbook') {
      const own = (await client.runbooks()).filter(
        ({ name, error }) => !error && mayRunRunbook(principal, name),
      )
      return Promise.all(
        own.map(async (runbook) => {
          const withChoices = async () =>
            withSecretsMarked(await callersTargets(client, await client.runbook(runbook.name), properties))
          const hasChoices = Object.values(runbook.inputs ?? {}).some(({ choices }) => choices)
          return {
            ...(await callersTargets(client, runbook, properties)),
            ...(hasChoices && { withChoices }),
          }
        }),
      )
    }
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
  return (await Promise.all(lists)).flat().map(withSecretsMarked)
}
