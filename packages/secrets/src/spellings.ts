import { decodeUrlPart } from '@exed/core'

const SHORTEST_LINE = 4

/** Base64 differs by how many bytes come before, as in "user:secret". Only the characters that are the secret's alone. */
function inBase64(secret: string, before: number): string[] {
  const bytes = Buffer.concat([Buffer.alloc(before), Buffer.from(secret)])
  const toTheEnd = bytes
    .toString('base64')
    .replace(/=+$/, '')
    .slice(Math.ceil((before * 4) / 3))
  return [toTheEnd, bytes.length % 3 === 0 ? toTheEnd : toTheEnd.slice(0, -1)]
}

const hex = (code: number, digits: number) => code.toString(16).padStart(digits, '0')
const inJson = (text: string) => JSON.stringify(text).slice(1, -1)

const PYTHON_ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' }

/** As repr writes it between double quotes. */
function inPython(text: string): string {
  return text.replace(/\\|(?! )[\p{C}\p{Z}]/gu, (symbol) => {
    const code = symbol.codePointAt(0)!
    return (
      PYTHON_ESCAPES[symbol] ??
      (code < 0x100 ? `\\x${hex(code, 2)}` : code < 0x10000 ? `\\u${hex(code, 4)}` : `\\U${hex(code, 8)}`)
    )
  })
}

function inPythonBytes(text: string): string {
  return inPython(Buffer.from(text).toString('latin1')).replace(
    /[\x80-\xff]/g,
    (byte) => `\\x${hex(byte.charCodeAt(0), 2)}`,
  )
}

/** The ways of writing a text between quotes, each of which may be applied to the outcome of another. */
const QUOTINGS: ((text: string) => string)[] = [
  inJson,
  (text) => inJson(text).replace(/[\u0080-\uFFFF]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`),
  // Python picks its quotes by the whole string, of which the secret is a part.
  ...[inPython, inPythonBytes].flatMap((write) => [
    write,
    (text: string) => write(text).replaceAll("'", "\\'"),
  ]),
  // The shell's two, and that of YAML and SQL.
  ...[`'\\''`, `'"'"'`, "''"].map((quoted) => (text: string) => text.replaceAll("'", quoted)),
]

const quotedOnce = (texts: string[]) => [
  ...new Set(texts.flatMap((text) => QUOTINGS.map((quoting) => quoting(text)))),
]

/** The ways in which a value tends to be written by the time it comes back in output. */
export function spellings(secret: string): string[] {
  const once = quotedOnce([secret])
  const twice = quotedOnce(once)
  const lines = secret.split(/\r?\n/).map((line) => line.trim())
  const base64 = [0, 1, 2].flatMap((before) => inBase64(secret, before))
  return [
    secret,
    secret.trim(),
    ...once,
    ...twice,
    ...twice.map(inJson),
    encodeURIComponent(secret),
    decodeUrlPart(secret),
    ...[...lines, ...base64].filter(({ length }) => length >= SHORTEST_LINE),
  ]
}
