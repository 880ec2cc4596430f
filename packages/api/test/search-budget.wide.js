import t from 'tap'
import { readPage } from '../dist/job-pages.js'

let now = 0
t.capture(performance, 'now', () => now)

/** Jobs 9 to 1, of which the odd ones have the text. Reading one's output takes `readMs`, and a page of two `listMs`. */
function storeOf({ readMs = 0, listMs = 0, isSifted = false }) {
  const recordOf = (jid) => ({
    jid,
    lastEvent: 1,
    job: { jid, startat: jid * 60, targets: [`h${jid}`], hosts: {} },
  })
  async function list({ output }, _limit, cursor = '10') {
    now += listMs
    const all = ['9', '8', '7', '6', '5', '4', '3', '2', '1'].filter((jid) => Number(jid) < Number(cursor))
    const wanted = all.filter((jid) => !(isSifted && output) || jid % 2)
    const jids = wanted.slice(0, 2)
    return { jids, cursors: jids, next: wanted.length > 2 ? jids[1] : undefined, isSifted }
  }
  async function* stored(jid) {
    now += readMs
    yield [
      { type: 'entry', host: `h${jid}`, data: JSON.stringify({ status: 1, msg: jid % 2 ? 'odd' : 'even' }) },
    ]
  }
  return { jobs: { list, getMany: async (jids) => jids.map(recordOf) }, feed: { stored } }
}
const listing = { filter: { output: 'odd' }, detail: false }

await t.test('a search that runs out of time says how far it came, and goes on from there', async (t) => {
  const store = storeOf({ readMs: 1100 })
  t.strictSame(await readPage(store, listing, 50), {
    items: ['9', '7'],
    next: '7',
    incomplete: 'the search ran out of time, and came back to 1970-01-01T00:06:01.000Z',
  })
  t.hasStrict(await readPage(store, listing, 50, '7'), { items: ['5'], next: '4' })
  t.strictSame(await readPage(store, listing, 50, '4'), { items: ['3', '1'] })
})

await t.test('where it stops tells nothing of the output of hidden jobs', async (t) => {
  const confined = { ...listing, maySee: async ([host]) => host === 'h1' }
  t.strictSame(await readPage(storeOf({ listMs: 4000, isSifted: true }), confined, 50), { items: ['1'] })
})
