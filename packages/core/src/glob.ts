/**
 * A shell's `*`, `?`, `[abc]` and `[!abc]`, for a whole name. It is no library's, since minimatch stops a star
 * at a "/", and picomatch takes ever longer with each star.
 */
export function globToRegExp(glob: string): RegExp {
  const escape = (text: string) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
  const pieces = glob.split(/\*+/).map((piece) =>
    piece.replace(/\[(!?)(\]?[^\]]*)\]|[^]/g, (token, negated?: string, set?: string) => {
      if (set) return `[${negated ? '^' : ''}${escape(set)}]`
      return token === '?' ? '.' : escape(token)
    }),
  )
  // Each piece between two stars takes its first place for good, so that many stars cost no more than one.
  const [first, ...rest] = pieces
  const last = rest.length > 0 ? `.*${rest.pop()}` : ''
  const middle = rest.map((piece, index) => `(?=(.*?${piece}))(?:\\${index + 1})`)
  return new RegExp(`^${first}${middle.join('')}${last}$`, 's')
}

/** Only "*" is special, since the names of groups and branches may have any other sign in them. */
export function fits(text: string, pattern: string): boolean {
  return globToRegExp(pattern.replace(/[?[]/g, '[$&]')).test(text)
}
