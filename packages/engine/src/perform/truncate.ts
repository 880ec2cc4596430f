import type { Entry } from '@exed/core'
import { cutText } from '@exed/core/service'

const SHORT_TEXT = 256
const LEAST_ENTRY_BUDGET = 2 ** 20

/** Cuts each text in an entry to `maxOutput`, and the whole to a few times that, so that loops are bounded too. */
export function truncateEntry(entry: Entry, maxOutput: number): Entry {
  let budget = Math.max(4 * maxOutput, LEAST_ENTRY_BUDGET)
  let truncated = false

  function cut(value: unknown, key: string, depth: number): unknown {
    budget -= 8 + key.length
    if (typeof value === 'string') {
      const limit = key === 'stdout' || key === 'stderr' ? maxOutput : Math.max(maxOutput, 4 * SHORT_TEXT)
      const kept = cutText(value, Math.min(limit, Math.max(budget, SHORT_TEXT)))
      truncated ||= kept.length < value.length
      budget -= kept.length
      return kept
    }
    if (typeof value !== 'object' || value === null || value instanceof Date) return value
    const kept: [string, unknown][] = []
    for (const [name, inner] of Object.entries(value)) {
      if (budget < 0 && depth > 0) {
        truncated = true
        break
      }
      kept.push([name, cut(inner, name, depth + 1)])
    }
    return Array.isArray(value) ? kept.map(([, inner]) => inner) : Object.fromEntries(kept)
  }

  const result = cut(entry, '', 0) as Entry
  return truncated ? { ...result, truncated } : result
}
