/**
 * Only "*" is special, since the names of groups and branches may have any other sign in them.
 * It is no regular expression, which would take ever longer with each star.
 */
export function fits(text: string, pattern: string): boolean {
  const [first = '', ...rest] = pattern.split('*')
  const last = rest.pop()
  if (last === undefined) return text === first
  let at = first.length
  for (const piece of rest) {
    const found = text.indexOf(piece, at)
    if (found < 0) return false
    at = found + piece.length
  }
  return text.startsWith(first) && text.endsWith(last) && at <= text.length - last.length
}
