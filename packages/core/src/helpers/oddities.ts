import { CONTROLLER, patternParts } from '../patterns.js'

export interface PatternNames {
  hosts: ReadonlySet<string>
  groups(): Promise<ReadonlySet<string>>
  match(pattern: string): Promise<readonly string[]>
}

const MOST_PARTS_CHECKED = 100
/** As an inventory writes a range. At the very end of a pattern it would be a subscript. */
const RANGE = /\[\w+:\w+(:\d+)?\](?!$)/

/** Where a pattern means something else than its writer may think. */
export async function patternWarnings(pattern: string, names: PatternNames): Promise<string[]> {
  if (pattern === 'all') return []
  const parts = names.hosts.has(pattern) ? [pattern] : patternParts(pattern)
  const found: string[] = []
  // A misspelt exclusion does the most harm, so it is never among those that go unchecked.
  const narrowingFirst = parts.toSorted((a, b) => Number(/^[!&]/.test(b)) - Number(/^[!&]/.test(a)))
  for (const part of narrowingFirst.slice(0, MOST_PARTS_CHECKED)) {
    const name = part.replace(/^[!&]/, '')
    const range = name.startsWith('~') ? undefined : RANGE.exec(name)?.[0]
    if (names.hosts.has(name)) {
      if (!(await names.groups()).has(name)) continue
      found.push(
        `"${name}" is both a host and a group; in "${pattern}" it is the ${name === part ? 'host' : 'group'}`,
      )
    } else if (range) {
      found.push(`in the pattern "${name}", ${range} is not a range: it matches any one of those characters`)
    } else if (
      (parts.length > 1 || name !== part) &&
      name &&
      name !== CONTROLLER &&
      (await names.match(name)).length === 0
    ) {
      if (!(await names.groups()).has(name))
        found.push(`"${name}" matches no host, in the pattern "${pattern}"`)
    }
  }
  return found
}
