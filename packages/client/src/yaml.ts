import { exactNumber } from '@exed/core/json'
import { isCollection, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml'
import { assertBounded, TOO_DEEP } from './yaml-bounds.js'

// What Ansible's YAML, which is PyYAML's, takes for a number. It is narrower than YAML 1.1: 1e3 and 08 are text.
const INTEGER = /^[-+]?(0b[01_]+|0[0-7_]+|0|[1-9][\d_]*|0x[\da-fA-F_]+|[1-9][\d_]*(:[0-5]?\d)+)$/
const FLOAT =
  /^([-+]?\d[\d_]*\.[\d_]*([eE][-+]\d+)?|\.\d[\d_]*([eE][-+]\d+)?|[-+]?\d[\d_]*(:[0-5]?\d)+\.[\d_]*)$/
const NOT_FINITE = /^([-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/

const VAULT_ADVICE =
  "is encrypted with Ansible Vault, and the client cannot decrypt it. Keep it in the project's group_vars or " +
  'host_vars, which the server opens, or pipe the output of "ansible-vault view" to --secret @-'

/** The JSON for a scalar that has no quotes, if Ansible reads it as a number. */
function numberIn(source: string): string | undefined {
  const isInteger = INTEGER.test(source)
  if (!isInteger && !FLOAT.test(source)) return undefined
  const sign = source.startsWith('-') ? '-' : ''
  const places = source.replace(/^[-+]|_/g, '').split(':')
  if (isInteger) {
    const digits = places.length > 1 ? places : [places[0]!.replace(/^0(?=\d)/, '0o')]
    return sign + digits.reduce((sum, place) => sum * 60n + BigInt(place), 0n)
  }
  const text =
    places.length > 1 ? String(places.reduce((sum, place) => sum * 60 + Number(place), 0)) : places[0]!
  const [, whole, fraction, exponent] = /^0*(\d*)\.?(\d*)(.*)$/.exec(text)!
  return `${sign}${whole || 0}.${fraction || 0}${exponent}`
}

interface Options {
  /** Another tool has taken the text already. So a key may come twice, and a tag is kept, as in {__ansible_vault: TEXT}. */
  isStored?: boolean
}

/** Gives the values that Ansible would read from the same file, but for dates, which stay text. */
export const parseAnsibleYaml = (text: string, options?: Options): unknown =>
  readAnsibleYaml(text, options).data

/** Where the key or item at a path starts, or else the last thing on the way to it. */
function offsetOf(node: unknown, [step, ...rest]: (string | number)[]): number | undefined {
  const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined
  const item = isSeq(node) ? node.items[Number(step)] : undefined
  const head = pair?.key ?? item
  return isNode(head) ? (offsetOf(pair?.value ?? item, rest) ?? head.range?.[0]) : undefined
}

/** The same, and the means to tell on which line a value stands. */
export function readAnsibleYaml(
  text: string,
  { isStored }: Options = {},
): {
  data: unknown
  lineOf(this: void, path: (string | number)[]): number
} {
  if (text.trimStart().startsWith('$ANSIBLE_VAULT;')) throw new Error(`it ${VAULT_ADVICE}`)
  const lineCounter = new LineCounter()
  // All of a caller's text is what !unsafe asks for.
  const customTags = ['!unsafe', '!vault'].map((tag) => ({
    tag,
    resolve: (value: string) => (isStored ? { [`__ansible_${tag.slice(1)}`]: value } : value),
  }))
  const document = parseDocument(text, {
    version: '1.1',
    lineCounter,
    prettyErrors: false,
    customTags,
    // The library would compare each key with all before it.
    uniqueKeys: false,
  })
  const refuse = (offset: number, why: string) =>
    new Error(`line ${lineCounter.linePos(offset).line}: ${why}`)
  const [problem] = [...document.errors, ...document.warnings]
  if (problem) throw refuse(problem.pos[0], /call stack/.test(problem.message) ? TOO_DEEP : problem.message)
  assertBounded(document.contents, refuse)
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<string | undefined>()
      for (const { key } of items) {
        if (!isScalar(key) || key.source === '<<') continue
        if (seen.has(key.source) && !isStored) throw refuse(key.range![0], 'Map keys must be unique')
        seen.add(key.source)
      }
    },
    Pair(_, { key }) {
      if (isCollection(key))
        throw refuse(
          key.range![0],
          'a map or a list cannot be a key; a text that starts with "{{" needs quotes',
        )
    },
    Scalar(key, node) {
      const { value, source = '', range, tag, type } = node
      if (tag === '!vault' && !isStored) throw refuse(range![0], `this value ${VAULT_ADVICE}`)
      // The library gives a block a last line end that the text does not have.
      if (
        type?.startsWith('BLOCK') &&
        range![1] >= text.length &&
        !text.endsWith('\n') &&
        typeof value === 'string' &&
        /\S$/.test(text)
      )
        node.value = value.replace(/\n$/, '')
      if (source === '<<' || tag || type !== 'PLAIN') return
      if (key !== 'key' && NOT_FINITE.test(source))
        throw refuse(range![0], `JSON has no ${source}; put it in quotes`)
      const number = key === 'key' ? undefined : numberIn(source)
      // A lone y or n is no boolean to Ansible.
      const isText =
        key === 'key' || value instanceof Date || typeof value === 'number' || source.length === 1
      if (number !== undefined) node.value = exactNumber(number)
      else if (isText && value !== null) node.value = source
    },
  })
  return {
    data: document.toJS({ maxAliasCount: -1 }) ?? {},
    lineOf: (path) => lineCounter.linePos(offsetOf(document.contents, path) ?? 0).line,
  }
}
