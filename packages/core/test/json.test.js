import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import t from 'tap'
import { parseExact, patternParts, pythonSpelling, stringifyExact } from '../dist/index.js'

const SEED = { seed: 12, numRuns: 500 }
const number = fc.stringMatching(/^-?(0|[1-9][0-9]{0,24})(\.[0-9]{1,20})?([eE][+-]?[0-9]{1,3})?$/)

t.test('JSON comes back with every number as it was written, and every text untouched', async (t) => {
  const text = fc
    .oneof(fc.string({ unit: 'binary' }), number, fc.constant('\\" 1.0 "'))
    .map((value) => JSON.stringify(value))
  const documents = fc.array(fc.oneof(number, text)).map((values) => `{"a":[${values.join()}]}`)
  const survives = (document) => stringifyExact(parseExact(document)) === document
  t.doesNotThrow(() => fc.assert(fc.property(documents, survives), SEED))
  t.equal(JSON.stringify(parseExact('[2.0]')), '[2]', 'to other code it is a number')
})

t.test("a number's spelling is that of Python", async (t) => {
  const numbers = ['2.0', '-0', '-0.0', '1e16', '0.00001', '1e999', ...fc.sample(number, SEED)]
  const script = 'import json, sys\nfor line in sys.stdin: print(json.loads(line))'
  const printed = execFileSync('python3', ['-c', script], { input: numbers.join('\n'), encoding: 'utf8' })
  t.strictSame(numbers.map(pythonSpelling), printed.trim().split('\n'))
})

t.test('patterns are split as Ansible splits them', async (t) => {
  for (const [pattern, parts] of [
    ['web:!db &prod', ['web', '!db', '&prod']],
    ['a:b, vm (1)', ['a:b', 'vm (1)']],
    ['web[1:3]:db', ['web[1:3]', 'db']],
    ['2001:db8::1', ['2001:db8::1']],
    ['db:cafe', ['db', 'cafe']],
  ]) {
    t.strictSame(patternParts(pattern), parts, pattern)
  }
})
