import { parseAnsibleYaml } from '@exed/client/yaml'
import { isContainer, parseExact } from '@exed/core'
import type { Fields } from './schema.js'

/** As AWX does: as JSON if it is that, and else as YAML. Undefined if it is no map. */
export function parseVariables(text: string | null | undefined): Fields | undefined {
  if (!text?.trim()) return {}
  for (const parse of [parseExact, (yaml: string) => parseAnsibleYaml(yaml, { lastKeyWins: true })]) {
    try {
      const data = parse(text)
      return isContainer(data) && !Array.isArray(data) ? data : undefined
    } catch {
      // The next may read it.
    }
  }
  return undefined
}
