// Reads the lines of an environment file that were written for a shell, as far as that takes no shell.
import { homedir } from 'node:os'

export const NAME = '[A-Za-z_]\\w*'
export const EXPORT = '(?:export|readonly|(?:declare|typeset)[ \\t]+-x)[ \\t]+'

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', '\n': '' }
const sticky = (source: string) => new RegExp(source, 'y')

const ASSIGNED = sticky(`(?:${EXPORT})?(${NAME})=`)
const EXPORTED = sticky(`${EXPORT}${NAME}(?=[\\s;]|$)(?:[ \\t]+${NAME}(?=[\\s;]|$))*`)
const GAP = sticky(String.raw`(?:[ \t;]|&&|\\\n)*`)
const LINE_END = sticky('(?:#.*)?(?:\\n|$)')
/** A ";" ends a value only where it plainly ends a command. */
const PIECE = sticky(
  String.raw`\$?'[^']*'|"(?:\\[^]|[^"\\])*"|\\[^]|\$\(|(?:[^\s'"\\;$]|\$(?!['(])|;(?!\s|$|export\s))+`,
)
const EXPANSION = /\$[\w{(]|`/

export class NeedsShell extends Error {
  constructor(name: string) {
    super(
      `${name} has a "$" or "\`" that a shell would expand, and EXEd expands nothing; ` +
        'write the value out, or put it in single quotes to keep it as it is',
    )
  }
}

export function unquote(piece: string): string {
  if (piece.startsWith("'")) return piece.slice(1, -1)
  if (piece.startsWith('"'))
    return piece.slice(1, -1).replace(/\\([nt"\\$`\n])/g, (_, sign: string) => ESCAPES[sign] ?? sign)
  // Nobody escapes a letter. That is a path or a login from Windows.
  return /^\\\W/.test(piece) ? piece.slice(1).replace('\n', '') : piece
}

/** What a shell would look into for "$": all but escapes and single quotes. */
export const expandable = (piece: string) => (piece.startsWith("'") ? '' : piece.replace(/\\[^]/g, ' '))

export const withHome = (value: string) => value.replace(/^~(?=\/)/, () => homedir())

/** The assignments of the line that starts at `at`, and where it ends. Undefined if it has anything else. */
export function readShellLine(
  text: string,
  at: number,
): { pairs: [string, string][]; end: number } | undefined {
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at
    const found = pattern.exec(text)
    at += found?.[0].length ?? 0
    return found
  }

  const pairs: [string, string][] = []
  for (take(GAP); !take(LINE_END); take(GAP)) {
    const name = take(ASSIGNED)?.[1]
    if (!name) {
      if (take(EXPORTED)) continue
      return undefined
    }
    const pieces: string[] = []
    for (let found; (found = take(PIECE));) {
      if (found[0].startsWith("$'") || EXPANSION.test(expandable(found[0]))) throw new NeedsShell(name)
      pieces.push(found[0])
    }
    const value = pieces.map(unquote).join('')
    pairs.push([name, pieces[0]?.startsWith('~/') ? withHome(value) : value])
  }
  return { pairs, end: at }
}
