import { parseAnsibleYaml } from '@exed/client/yaml'
import { ExedError, isContainer, messageOf, stringifyExact } from '@exed/core'
import { withinTime } from '@exed/core/timing'
import type { Call, Fields } from './call.js'
import { badRequest } from './refusals.js'

const YAML_MS = 1000

export const isMap = (value: unknown): value is Fields => isContainer(value) && !Array.isArray(value)

type Sent = Pick<Call, 'body' | 'contentType' | 'readJson'>

/** JSON that was sent as a form would lose its limit, so only a callback takes forms. */
export function bodyOf({ body, contentType, readJson }: Sent, takesForms = false): Fields {
  if (!body?.length) return {}
  const type = contentType.split(';')[0]!.trim().toLowerCase()
  if (takesForms && type === 'application/x-www-form-urlencoded')
    return Object.fromEntries(new URLSearchParams(body.toString()))
  if (type !== 'application/json')
    throw new ExedError('unsupported_media_type', 'send the body with "Content-Type: application/json"')
  const fields = readJson(body) ?? {}
  if (!isMap(fields)) throw badRequest({ non_field_errors: ['Invalid data. Expected a dictionary.'] })
  return fields
}

function asJson(text: string): string {
  try {
    JSON.parse(text)
    return text
  } catch {
    return stringifyExact(withinTime(YAML_MS, () => parseAnsibleYaml(text)))
  }
}

/** They come as a map, or as a text of JSON or YAML. */
export function extraVarsOf({ readJson }: Sent, given: unknown): Fields {
  let variables = given
  try {
    // Within this field, the API's reader keeps each number's spelling.
    if (typeof given === 'string')
      variables = (readJson(`{"extra_vars":${asJson(given)}}`) as Fields).extra_vars
  } catch (error) {
    throw badRequest({ extra_vars: [`Cannot parse as JSON or YAML: ${messageOf(error)}`] })
  }
  variables ??= {}
  if (!isMap(variables)) throw badRequest({ extra_vars: ['Input type is not a dictionary.'] })
  return variables
}
