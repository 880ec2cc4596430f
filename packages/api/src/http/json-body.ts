import { decodeText, ExactNumber, ExedError, messageOf } from '@exed/core'
import { printParseErrorCode, visit } from 'jsonc-parser'

type Path = (string | number)[]
type Fields = Record<string | number, unknown>

const LONE_SURROGATE = /\p{Cs}/u

/** Parses a request body, refusing whatever JSON.parse would change without a word. */
export function parseJsonBody(bytes: Buffer, maxDepth: number): unknown {
  let text: string
  try {
    text = decodeText(bytes)
  } catch (error) {
    throw new ExedError('bad_json', `the body cannot be read: ${messageOf(error)}`)
  }
  if (text.trim() === '') return undefined
  const numbers = inspect(text, maxDepth)
  const body: unknown = JSON.parse(text)
  for (const { path, written } of numbers) {
    const parent = path.slice(0, -1).reduce((value, key) => (value as Fields)[key], body) as Fields
    parent[path.at(-1)!] = new ExactNumber(written)
  }
  return body
}

/** Returns the numbers that have to keep their spelling. */
function inspect(text: string, maxDepth: number): { path: Path; written: string }[] {
  const numbers: { path: Path; written: string }[] = []
  const open: Set<string>[] = []
  const enter = () => {
    if (open.push(new Set()) > maxDepth) {
      throw new ExedError(
        'bad_json',
        `the body nests deeper than ${maxDepth} levels, which is the limit max_depth`,
      )
    }
  }
  const leave = () => void open.pop()
  const refuse = (path: Path, why: string) => new ExedError('bad_parameter', `${path.join('.')} ${why}`)

  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, _offset, _length, _line, _column, path) {
        const keys = open.at(-1)!
        if (keys.has(key)) throw refuse([...path(), key], 'is given twice')
        if (key === '__proto__' || LONE_SURROGATE.test(key)) throw refuse([...path(), key], 'cannot be a key')
        keys.add(key)
      },
      onLiteralValue(value: unknown, offset, length, _line, _column, path) {
        if (typeof value === 'string' && LONE_SURROGATE.test(value))
          throw refuse(path(), 'is not valid Unicode')
        if (typeof value !== 'number') return
        const written = text.slice(offset, offset + length)
        if (String(value) === written) return
        const at = path()
        if (isVariable(at)) numbers.push({ path: at, written })
        // A plugin's options are plain numbers, and it may hand these on to a role.
        else if (!keepsItsDigits(written, value) && at.slice(0, -1).some((key) => VARIABLE_FIELDS.has(key))) {
          if (at.includes('secret_vars')) throw refuse(at, 'would lose digits; send it as a string')
          throw refuse(
            at,
            `is ${written}, which would arrive as ${value}; send it as the string "${written}"`,
          )
        }
      },
      onError(code, _offset, _length, line, column) {
        const problem = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase()
        throw new ExedError(
          'bad_json',
          `the body is not JSON: ${problem} at line ${line + 1}, column ${column + 1}`,
        )
      },
    },
    { disallowComments: true },
  )
  return numbers
}

/** Fields whose numbers are handed to roles and modules, where 1.10 and 1.1 are different versions. */
const VARIABLE_FIELDS = new Set<string | number>(['extra_vars', 'secret_vars', 'args', 'env', 'inputs'])

/** In the body of an operation, or in the `request` of a schedule. */
function isVariable(path: Path): boolean {
  const [field = '', ...within] = path[0] === 'request' ? path.slice(1) : path
  return VARIABLE_FIELDS.has(field) && within.length > 0
}

function keepsItsDigits(written: string, value: number): boolean {
  // Languages differ in when and how they write an exponent for a small fraction.
  return !Number.isInteger(value) && written.toLowerCase().replace(/e-0+/, 'e-') === value.toExponential()
}
