import { isContainer } from '@exed/core'
import type { Input } from '../runbook.js'

const DATA_KEYWORDS = ['default', 'enum', 'const', 'examples']
/** Their keys are the author's names, and no keywords. */
const MAPS_OF_SCHEMAS = ['properties', 'patternProperties', 'dependencies', 'definitions', '$defs']

function holdsSecret(schema: unknown): boolean {
  if (!isContainer(schema)) return false
  return Object.entries(schema).some(([keyword, inner]) => {
    if (keyword === 'secret') return inner === true
    if (MAPS_OF_SCHEMAS.includes(keyword)) return isContainer(inner) && Object.values(inner).some(holdsSecret)
    return !DATA_KEYWORDS.includes(keyword) && holdsSecret(inner)
  })
}

/** An input is passed to a step whole, so one with a secret anywhere in it is secret as a whole. */
export function withSecretsMarked(inputs: Record<string, Input>): Record<string, Input> {
  return Object.fromEntries(
    Object.entries(inputs).map(([name, input]) => [
      name,
      holdsSecret(input) ? { ...input, secret: true } : input,
    ]),
  )
}
