import { closest, distance } from 'fastest-levenshtein'

/** The tail of a message about an unknown name: the known one that was probably meant, if any is close. */
export function suggestion(name: string, known: readonly string[]): string {
  if (known.length === 0 || name.length > 100) return ''
  const nearest = closest(name.toLowerCase(), known)
  return distance(name.toLowerCase(), nearest) <= Math.max(2, name.length / 2)
    ? `; did you mean "${nearest}"?`
    : ''
}
