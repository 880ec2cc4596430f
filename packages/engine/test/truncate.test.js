import fc from 'fast-check'
import { cutText } from '@exed/core/service'
import t from 'tap'
import { truncateEntry } from '../dist/perform/truncate.js'

t.test('a cut keeps as many whole characters as fit', async (t) => {
  const property = fc.property(fc.string({ unit: 'binary' }), fc.nat(30), (text, bytes) => {
    const kept = cutText(text, bytes)
    const [next] = text.slice(kept.length)
    return (
      text.startsWith(kept) &&
      kept.isWellFormed() &&
      Buffer.byteLength(kept) <= bytes &&
      (!next || Buffer.byteLength(kept + next) > bytes)
    )
  })
  t.doesNotThrow(() => fc.assert(property, { seed: 20_260_101 }))
})

t.test('a loop with many large results is bounded as a whole', async (t) => {
  const results = Array.from({ length: 5000 }, () => ({ stdout: 'x'.repeat(1000) }))
  const entry = truncateEntry({ status: 3, result: { results }, msg: 'why' }, 1000)
  t.hasStrict(entry, { status: 3, msg: 'why', truncated: true })
  t.ok(JSON.stringify(entry).length < 1.1e6, 'the whole entry is bounded')
})
