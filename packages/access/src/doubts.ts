import { fits } from '@exed/core/glob'
import { suggestion } from '@exed/validation'
import { splitRule } from './allow.js'

/** The names that a token's projects have, by the operation that runs them. Left out where they are not known. */
export type Subjects = Partial<Record<string, string[]>>

/** What about a new token is likely not to be what its maker meant. A name may be yet to come, so none is refused. */
export function doubtsAboutToken(
  { allow = [], expires = '' }: { allow?: string[]; expires?: string },
  subjects: Subjects,
): string[] {
  const doubts = allow.flatMap((rule) => {
    const [operation, wanted] = splitRule(rule)
    const known = subjects[operation]
    if (!wanted || !known || known.some((name) => fits(name, wanted))) return []
    return `"${rule}" allows nothing that the token's projects have now${suggestion(wanted, known)}`
  })
  const life = expires.trim()
  if (/^[\d.]+$/.test(life)) doubts.push(`it expires in ${life} seconds; for days, write ${life}d`)
  return doubts
}
