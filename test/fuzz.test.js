// The parsers that we wrote, on input that is nearly right and on noise. EXED_FUZZ_RUNS makes it long.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { parseJsonBody } from '../packages/api/dist/http/json-body.js'
import { stringifyExact } from '../packages/core/dist/index.js'
import { encodeFrame, FrameError, FrameParser, Kind } from '../packages/link/dist/frames.js'
import { configFrom, ConfigSource } from '../packages/config/dist/index.js'
import { keptOf, parseRecord, previousOf, surplusAfter } from '../packages/task-release/dist/record.js'

const RUNS = {
  seed: Number(process.env.EXED_SEED ?? 13),
  numRuns: Number(process.env.EXED_FUZZ_RUNS ?? 1000),
}
const holds = (t, ...property) => t.doesNotThrow(() => fc.assert(fc.property(...property), RUNS))
const noise = fc.string({ unit: 'binary', maxLength: 3 })

/** A text with a few pieces put in, or put in place of others. */
const damaged = (texts, pieces) =>
  fc
    .tuple(
      texts,
      fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.constantFrom('', ...pieces), noise)), {
        maxLength: 3,
      }),
    )
    .map(([text, edits]) =>
      edits.reduce(
        (now, [at, cut, piece]) =>
          now.slice(0, at % (now.length + 1)) + piece + now.slice((at % (now.length + 1)) + cut),
        text,
      ),
    )

t.test('a config is read, or refused with a reason for the operator', async (t) => {
  const line = fc.constantFrom(
    '[api]',
    '[runner]',
    '[webhook.a]',
    'listen_port = 80',
    'jobs: "2" # two',
    'retention = 1.5d',
    'max_history = 1 GiB',
    'redis_url = redis://:p@h:1/2',
    'redis_url = redis+sentinel://a:1,b/c',
    'url = http://a',
    'secret = whsec_YQ==',
  )
  const texts = fc.array(line).map((lines) => `[runner]\n${lines.join('\n')}`)
  holds(
    t,
    damaged(texts, ['[', ']', '=', ':', '"', "'", '\r', '\n', ' ;', '%', '__proto__', 'constructor']),
    (text) => {
      try {
        assert.ok(Number.isInteger(configFrom(new ConfigSource('exed.conf', text, {})).runner.jobs))
      } catch (error) {
        assert.equal(error.name, 'StartupError', error.stack)
        assert.match(error.message, /^exed.conf/)
      }
    },
  )
})

t.test('frames that are noise give frames of a bounded size, or a refusal', async (t) => {
  const chunk = fc.oneof(
    fc.uint8Array({ maxLength: 20 }),
    fc.tuple(fc.nat(12), fc.string()).map(([kind, text]) => encodeFrame(kind, 1, text)),
  )
  holds(t, fc.array(chunk), (chunks) => {
    const parser = new FrameParser(8)
    try {
      for (const bytes of chunks)
        for (const { kind, payload } of parser.push(Buffer.from(bytes)))
          assert.ok(Object.values(Kind).includes(kind) && payload.length <= 8)
    } catch (error) {
      if (!(error instanceof FrameError)) throw error
    }
  })
})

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

t.test(
  'a damaged release record never names a path outside releases/, or the live release for removal',
  async (t) => {
    const id = fc.constantFrom('r1', 'r2', 'r3')
    const line = fc.oneof(
      id.map((name) => `begun ${name}\nexed: built ${name} abc`),
      id.map((name) => `link releases/${name}`),
      fc
        .tuple(fc.constantFrom('history release', 'history rollback', 'pending release'), id)
        .map((words) => `${words.join(' ')} abc`),
    )
    const texts = fc
      .array(line)
      .map((lines) => ['format 1', ...lines].map((text) => `exed: ${text}`).join('\n'))
    holds(
      t,
      damaged(texts, [' ', '\n', '\r', '..', '/', '.', '\nexed: begun ', '\nexed: begun ..\n']),
      (text) => {
        let record
        try {
          record = parseRecord(text)
        } catch (error) {
          return assert.match(error.message, /^its release record/)
        }
        const surplus = surplusAfter(record, { kind: 'release', id: 'new', commit: 'abc' }, 1)
        const named = [
          ...surplus,
          ...[previousOf(record) ?? [], keptOf(record)].flat().map((release) => release.id),
        ]
        for (const name of named) assert.match(name, /^(?!\.\.?$)[^/]+$/)
        return assert.ok(
          !surplus.includes('new') && !surplus.some((name) => record.link === `releases/${name}`),
        )
      },
    )
  },
)
