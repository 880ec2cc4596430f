import assert from 'node:assert/strict'
import { stringifyExact } from '@exed/core'
import fc from 'fast-check'
import t from 'tap'
import { damaged, holds } from '../../../test/support/fuzz.js'
import { parseJsonBody } from '../dist/http/json-body.js'

t.test('a body means what JSON.parse says, or is refused as a mistake of the caller', async (t) => {
  const bodies = fc
    .json({ maxDepth: 3 })
    .chain((json) => fc.constantFrom(json, `{"extra_vars": {"a": ${json}, "b": [2.0, 1e3]}}`))
  const pieces = [
    '"',
    '\\',
    '\\u',
    '{',
    '}',
    '[',
    ']',
    ',',
    ':',
    '.0',
    'e9',
    '-',
    '0',
    ' ',
    '\t',
    '\f',
    '\u00a0',
    '\u2028',
    '\ufeff',
    '//',
    '"__proto__":',
  ]
  holds(t, damaged(bodies, pieces), (text) => {
    const bytes = Buffer.from(text)
    let body
    try {
      body = parseJsonBody(bytes, 8)
    } catch (error) {
      return assert.match(`${error.code}`, /^bad_(json|parameter)$/, error.stack)
    }
    // One with a NUL among its first bytes is taken for UTF-16.
    if (body === undefined || bytes.subarray(0, 4).includes(0)) return undefined
    const plain = (json) => JSON.stringify(JSON.parse(json))
    return assert.equal(plain(stringifyExact(body)), plain(new TextDecoder().decode(bytes)))
  })
})
