const SHORTEST_SECRET = 4
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' }

const BLANK_OR_COMMENT = /[^\S\n]*(#.*)?(\n|$)/y
const ASSIGNMENT =
  /[^\S\n]*(?:export[^\S\n]+)?([A-Za-z_]\w*)[^\S\n]*=[^\S\n]*(?:(?:'([^']*)'|"((?:\\[^]|[^"\\])*)")[^\S\n]*(?:#.*)?|(?!['"])(.*))(?:\n|$)/y

/** Reads NAME=value lines, as a shell or a .env file has them. Nothing is expanded, and no error quotes a line. */
export function parseEnvironment(text: string): Record<string, string> {
  const variables = new Map<string, string>()
  for (let at = 0; at < text.length;) {
    BLANK_OR_COMMENT.lastIndex = ASSIGNMENT.lastIndex = at
    const [whole, name, single, double, bare] = ASSIGNMENT.exec(text) ?? [BLANK_OR_COMMENT.exec(text)?.[0]]
    if (!whole || whole.includes('\0'))
      throw new Error(
        `line ${text.slice(0, at).split('\n').length}: expected NAME=value, with any quotes in pairs`,
      )
    const unescaped = double?.replace(/\\([nt"\\$`])/g, (_, symbol: string) => ESCAPES[symbol] ?? symbol)
    if (name) variables.set(name, single ?? unescaped ?? bare!.replace(/\s+#.*/, '').trim())
    at += whole.length
  }
  return Object.fromEntries(variables)
}

/** To mask a 1 or a "true" wherever it stands would hide nothing, and garble every result. */
export function secretsAmong(variables: Record<string, string>): string[] {
  return Object.values(variables).filter(
    (value) => value.length >= SHORTEST_SECRET && !/^(true|false|none)$/i.test(value),
  )
}
