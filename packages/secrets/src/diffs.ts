// The secret that a change replaces is one that nobody has told us of.
import { HIDDEN, isContainer } from '@exed/core'

/** Not the usual mask, or the old line and the new would look alike, and the change would not show. */
export const OLD_HIDDEN = '(hidden, since it may be an old secret)'

/** What Ansible has put in place of a vaulted value, or of a module's argument that has no_log. */
const ANSIBLES_MASK = /\$REDACTED\$|VALUE_SPECIFIED_IN_NO_LOG_PARAMETER|(?<!\*)\*{8}(?!\*)/

/** A setting whose name says that its value is a secret. */
const NAMED_SECRET =
  /^([^=:\n]{0,80}(?:pass(?:word|wd|phrase)?|secret|token|[_-]key)["']?[ \t]*[=:][ \t]*)\S.*/i

type IsSecret = (text: string) => boolean

/**
 * Wherever a new side holds a secret, hides all of the old side that the new one does not repeat.
 * `mayRotate` is for a run with secrets, where one step's unchanged line may be the one that a later step replaces.
 */
export function hideOldSides<T>(value: T, hasSecret: IsSecret, mayRotate: boolean): T {
  const holdsSecret = (side: unknown): boolean =>
    isContainer(side)
      ? Object.entries(side).flat().some(holdsSecret)
      : (typeof side === 'string' || typeof side === 'number') &&
        (hasSecret(`${side}`) || ANSIBLES_MASK.test(`${side}`))

  function walk(original: unknown): unknown {
    if (!isContainer(original)) return original
    const given = mayRotate ? withoutStayingSecrets(original) : original
    let changes: Record<string, unknown> | undefined
    for (const [key, inner] of Object.entries(given)) {
      let after = inner
      if (key === 'before' && holdsSecret(original.after)) after = withoutWhatGoes(inner, given.after)
      else if (typeof inner !== 'string') after = walk(inner)
      else if ((key === 'prepared' || key === 'diff') && holdsSecret(original[key]))
        after = withoutRemovals(inner)
      if (after !== inner) (changes ??= {})[key] = after
    }
    if (!changes) return given
    return Array.isArray(given) ? Object.assign([...given], changes) : { ...given, ...changes }
  }
  return walk(value) as T
}

function withoutStayingSecrets(change: Record<string, unknown>): Record<string, unknown> {
  const { before, after, prepared } = change
  const hide = (line: string) => line.replace(NAMED_SECRET, `$1${HIDDEN}`)
  if (typeof prepared === 'string') return { ...change, prepared: prepared.replace(/^ .*/gm, hide) }
  if (typeof before !== 'string' || typeof after !== 'string') return change
  const hideShared = (side: string, other: string) => {
    const shared = new Set(other.split('\n'))
    return side
      .split('\n')
      .map((line) => (shared.has(line) ? hide(line) : line))
      .join('\n')
  }
  return { ...change, before: hideShared(before, after), after: hideShared(after, before) }
}

function withoutWhatGoes(before: unknown, after: unknown): unknown {
  if (isContainer(before)) {
    const pairs = Object.entries(before).map(([key, inner]) => [
      key,
      withoutWhatGoes(inner, isContainer(after) ? after[key] : undefined),
    ])
    return Array.isArray(before) ? pairs.map(([, inner]) => inner) : Object.fromEntries(pairs)
  }
  if (typeof before === 'number') return before === after ? before : OLD_HIDDEN
  if (typeof before !== 'string') return before
  const staying = new Set(typeof after === 'string' ? after.split('\n') : [])
  return before
    .split('\n')
    .map((line) => (line.trim() === '' || staying.has(line) ? line : OLD_HIDDEN))
    .join('\n')
}

/** In a unified diff. A removed line that starts with "-- " looks like a header, but no "+++ " and "@@" follow it. */
function withoutRemovals(diff: string): string {
  const lines = diff.split('\n')
  const isHeader = (at: number) =>
    lines[at]!.startsWith('---') && lines[at + 1]?.startsWith('+++') && lines[at + 2]?.startsWith('@@')
  return lines.map((line, at) => (line.startsWith('-') && !isHeader(at) ? `-${OLD_HIDDEN}` : line)).join('\n')
}
