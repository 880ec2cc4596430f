import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import t from 'tap'
import { batches, KeptOutput, sh } from '../dist/index.js'

const SEEDED = { seed: 20_260_101 }

t.test('any text passes through the shell as one word', async (t) => {
  const nasty = fc.oneof(
    fc.constantFrom(...'\'"\\$`~*?[]{}()<>|&;#!= \n\t-'.split('')),
    fc.string({ unit: 'grapheme', maxLength: 1 }),
  )
  const words = fc
    .sample(fc.string({ unit: nasty }), { ...SEEDED, numRuns: 1000 })
    .filter((word) => !word.includes('\0'))
  t.strictSame(
    execFileSync('/bin/sh', ['-c', sh`printf '%s\\0' ${words}`], { encoding: 'utf8' })
      .split('\0')
      .slice(0, -1),
    words,
  )
})

t.test('batches hold every host once, in order, and never more than was asked', async (t) => {
  t.strictSame(batches([1, 2, 3, 4, 5, 6, 7], '50%', 1), [[1], [2, 3, 4], [5, 6, 7]])
  const property = fc.property(fc.array(fc.nat()), fc.integer({ min: 1, max: 100 }), (hosts, percent) => {
    const plan = batches(hosts, `${percent}%`)
    return (
      plan.flat().join() === hosts.join() &&
      plan.every(({ length }) => length === 1 || length <= (hosts.length * percent) / 100)
    )
  })
  t.doesNotThrow(() => fc.assert(property, SEEDED))
})

t.test('output reads the same however it is split into chunks', async (t) => {
  const property = fc.property(fc.array(fc.uint8Array()), fc.nat(40), (chunks, limit) => {
    const [whole, split] = [new KeptOutput(limit), new KeptOutput(limit)]
    whole.add(Buffer.concat(chunks))
    for (const chunk of chunks) split.add(chunk)
    return whole.end() === split.end() && split.truncated === Buffer.concat(chunks).length > limit
  })
  t.doesNotThrow(() => fc.assert(property, SEEDED))
})
