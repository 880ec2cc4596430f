import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { damaged, holds } from '../../../test/support/fuzz.js'
import { keptOf, parseRecord, previousOf, surplusAfter } from '../dist/record.js'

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
