const SHORTEST_SECRET = 4
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' }

const BLANK_OR_COMMENT = /[^\S\n]*(#.*)?(\n|$)/y
/** Several in a row are one value, which is how programs write a quote within quotes. */
const QUOTED = /'[^']*'|"(?:\\[^]|[^"\\])*"|\\'/g
const ASSIGNMENT = new RegExp(
  String.raw`[ \t]*(?:export[ \t]+)?([A-Za-z_]\w*)[ \t]*=[ \t]*` +
    String.raw`(?:((?:${QUOTED.source})+)[ \t]*(?:#.*)?|(?![ \t'"])(.*))(?:\n|$)`,
  'y',
)

function unquote(part: string): string {
  if (part.startsWith('\\')) return part.slice(1)
  const inside = part.slice(1, -1)
  if (part.startsWith("'")) return inside
  return inside.replace(/\\([nt"\\$`])/g, (_, symbol: string) => ESCAPES[symbol] ?? symbol)
}

/** Reads NAME=value lines, as a shell or a .env file has them. Nothing is expanded, and no error quotes a line. */
export function parseEnvironment(text: string): Record<string, string> {
  const variables = new Map<string, string>()
  for (let at = 0; at < text.length;) {
    BLANK_OR_COMMENT.lastIndex = ASSIGNMENT.lastIndex = at
    const [whole, name, quoted, bare] = ASSIGNMENT.exec(text) ?? [BLANK_OR_COMMENT.exec(text)?.[0]]
    if (!whole || whole.includes('\0'))
      throw new Error(
        `line ${text.slice(0, at).split('\n').length}: expected NAME=value, with any quotes in pairs`,
      )
    if (name) variables.set(name, quoted?.replace(QUOTED, unquote) ?? bare!.replace(/\s+#.*/, '').trim())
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
