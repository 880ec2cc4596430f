import t from 'tap'
import { oncePerTurn } from '../dist/inventory/once-per-turn.js'

t.test('callers of one turn share a look, which sees what the last of them would', async (t) => {
  let [looks, text] = [0, 'old']
  const read = oncePerTurn(async () => `${text} ${++looks}`)
  const first = read()
  text = 'new'
  t.strictSame(await Promise.all([first, read()]), ['new 1', 'new 1'])
})

t.test('a caller does not join a look that has begun', async (t) => {
  const late = []
  let text = 'old'
  const read = oncePerTurn(async () => {
    const seen = text
    text = 'new'
    if (seen === 'old') late.push(read())
    return seen
  })
  t.equal(await read(), 'old')
  t.strictSame(await Promise.all(late), ['new'])
})

t.test('a failure reaches all who shared the look, and nobody after', async (t) => {
  let looks = 0
  const read = oncePerTurn(async () => {
    if (looks++ === 0) throw new Error('unreadable')
    return 'fine'
  })
  await Promise.all([read(), read()].map((reading) => t.rejects(reading, /unreadable/)))
  t.equal(await read(), 'fine')
})
