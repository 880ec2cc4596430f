import type { Client } from '@exed/client'
import { foldHosts, fromText, inputsSchema, parseExact, type Schema } from '@exed/client/format'
import { ask } from './ask.js'
import { UsageError } from './terminal.js'
import { readSecrets, readVariables } from './variables.js'

const MOST_HINTS = 30

/** A runbook's inputs from -e and --secret. At a terminal, it asks for those that are missing. */
export async function readInputs(client: Client, name: string, given?: string[], secrets?: string[]) {
  const runbook = await client.runbook(name)
  if (runbook.error) throw new UsageError(runbook.error)
  const schema = inputsSchema(runbook)
  const hidden = (await readSecrets(secrets, schema)) ?? {}
  const exposed = Object.keys(hidden).find(
    (input) => schema.properties[input] && !schema.properties[input].secret,
  )
  if (exposed)
    throw new UsageError(
      `the runbook does not declare ${exposed} as secret, and so would show it; give it with -e`,
    )
  const inputs = { ...(await readVariables(given, schema)), ...hidden }
  const missing = schema.required.filter((input) => !Object.hasOwn(inputs, input))
  if (missing.length > 0 && !process.stdin.isTTY)
    throw new UsageError(
      `the runbook needs ${missing.map((input) => (schema.properties[input]!.secret ? `--secret ${input}` : `-e ${input}=…`)).join(' ')}`,
    )
  for (const input of missing) inputs[input] = await askFor(client, input, schema.properties[input]!)
  return inputs
}

async function askFor(client: Client, name: string, schema: Schema): Promise<unknown> {
  const { description, hosts, secret, type } = schema
  if (schema.choices_error)
    throw new UsageError(`the choices of ${name} cannot be had: ${schema.choices_error}`)
  const choices = hosts
    ? foldHosts(await client.hosts(hosts))
    : (schema.enum?.slice(0, MOST_HINTS).join(', ') ?? (type === 'boolean' && 'yes, no'))
  const hints = [description, choices].filter(Boolean).join('; ')
  const text = await ask(`${name}${hints && ` (${hints})`}: `, { hidden: secret })
  if (text === undefined) throw new UsageError(`${name} was not given`)
  try {
    return type === 'object' ? parseExact(text) : fromText(text, schema)
  } catch {
    throw new UsageError(`${name} has to be JSON`)
  }
}
