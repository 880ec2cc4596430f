import { invisibleIn, messageOf, pastedIn } from '@exed/core'
import { expandable, EXPORT, NAME, NeedsShell, readShellLine, unquote, withHome } from './shell-line.js'

const SHORTEST_SECRET = 4

/** All variables are exported, with or without "set -a". */
const SAYS_NOTHING = /[^\S\n]*(?:set(?:[ \t]+[-+][a-z]+| allexport| pipefail)+[ \t]*)?(?:#.*)?(?:\n|$)/y
/** Several in a row are one value, which is how programs write a quote within quotes. */
const QUOTED = /'[^']*'|"(?:\\[^]|[^"\\])*"|\\'/g
const ASSIGNMENT = new RegExp(
  String.raw`[ \t]*(${EXPORT})?(${NAME})([ \t]*=[ \t]*)` +
    String.raw`(?:((?:${QUOTED.source})+)[ \t]*(?:#.*)?|(?![ \t'"])(.*))(?:\n|$)`,
  'y',
)
const NAMED = new RegExp(String.raw`^\s*(?:${EXPORT})?(${NAME})\s*=`)
const USUAL_VARIABLES = ['HOME', 'PATH', 'USER', 'PWD']

interface Line {
  pairs: [name: string, value: string][]
  end: number
}

interface Source {
  text: string
  /** By a program, whose values are random, and look like shell only by chance. */
  isPrinted: boolean
  variables: Map<string, string>
}

/** A password may have a "$" too, so that alone says nothing. */
function refersToOthers(value: string, name: string, { variables }: Source): boolean {
  if (/\$\{\w+[-:}]|\$\([a-z<][^$]*\)|^\s*`[a-z].*`\s*$/.test(value)) return true
  return [...value.matchAll(/\$(\w+)/g)].some(
    ([, other]) => other === name || variables.has(other!) || USUAL_VARIABLES.includes(other!),
  )
}

/** JSON, lists of options and connection strings are whole values, although a shell would take them apart. */
const isWhole = (bare: string) => /^[[{]|^-[^\s'"\\]*\s|^\w+=[^\s;]+;(?! ?export\s)./.test(bare)
const hasShellMarks = (bare: string) => /\\ |(;|&&) ?export\s|^\S+;?( +[A-Z_][A-Z\d_]*=\S*)+$/.test(bare)
const hasOpenQuote = (bare: string) => /['"]/.test(bare.replace(/\\.|'[^']*'|"(?:\\.|[^"\\])*"/g, ''))

function readLine(source: Source, at: number): Line | undefined {
  const { text, isPrinted } = source
  SAYS_NOTHING.lastIndex = ASSIGNMENT.lastIndex = at
  const nothing = SAYS_NOTHING.exec(text)
  if (nothing) return { pairs: [], end: at + nothing[0].length }
  const [whole, exported, name, equals, quoted, rest] = ASSIGNMENT.exec(text) ?? []
  if (!whole || !name) return readShellLine(text, at)

  const isCommented = equals!.at(-1) !== '=' && rest?.startsWith('#')
  const bare = isCommented ? '' : (rest ?? '').split(/\s#/)[0]!.trim()
  const pieces = quoted?.match(QUOTED) ?? []
  const pasted = quoted ? invisibleIn(quoted) : pastedInBare(bare)
  if (pasted) throw new Error(`${name} has ${pasted}, which comes with pasting; type it anew`)

  // A shell takes no space around the "=".
  const mayBeShell = equals === '=' && !/^[ \t]/.test(rest ?? '') && (exported || !isPrinted)
  if (mayBeShell && refersToOthers([bare, ...pieces].map(expandable).join(' '), name, source))
    throw new NeedsShell(name)
  const isShell = mayBeShell && !isWhole(bare) && !hasOpenQuote(bare) && (exported ?? hasShellMarks(bare))
  const asShell = isShell ? readShellLine(text, at) : undefined
  if (asShell && asShell.pairs.length > 1 && !exported && !bare.includes(';'))
    throw new Error(`${name} is followed by another assignment; give each a line, or put the value in quotes`)
  const value = quoted ? pieces.map(unquote).join('') : mayBeShell ? withHome(bare) : bare
  return asShell ?? { pairs: [[name, value]], end: at + whole.length }
}

/** Quotes and dashes within a text may be meant, but not where they stand for the syntax. */
const pastedInBare = (bare: string) =>
  invisibleIn(bare) ?? pastedIn([bare[0], ...(bare.match(/\s\S?/g) ?? []).map((gap) => gap[0])].join(''))

function faultOf(line: string): string {
  const pasted = pastedIn(line)
  const name = NAMED.exec(line.replace(/[^\x20-\x7e]/g, ' '))?.[1]
  const expected = `expected NAME=value${name ? ` for ${name}` : ''}`
  return pasted ? `${expected}, but the line has ${pasted}` : `${expected}, with any quotes in pairs`
}

/** Reads NAME=value lines, as a shell or a .env file has them. No "$" is expanded, and no error quotes a value. */
export function parseEnvironment(text: string, isPrinted = false): Record<string, string> {
  const source = { text, isPrinted, variables: new Map<string, string>() }
  let at = 0
  try {
    while (at < text.length) {
      const line = readLine(source, at)
      if (!line || text.slice(at, line.end).includes('\0'))
        throw new Error(faultOf(text.slice(at).split('\n', 1)[0]!))
      for (const [name, value] of line.pairs) source.variables.set(name, value)
      at = line.end
    }
  } catch (error) {
    throw new Error(`line ${text.slice(0, at).split('\n').length}: ${messageOf(error)}`, { cause: error })
  }
  return Object.fromEntries(source.variables)
}

/** To mask a 1 or a "true" wherever it stands would hide nothing, and garble every result. */
export function secretsAmong(variables: Record<string, string> | string[]): string[] {
  return Object.values(variables).filter(
    (value) => value.length >= SHORTEST_SECRET && !/^(true|false|none)$/i.test(value),
  )
}
