import t from 'tap'
import { fits } from '../dist/glob.js'

t.test('only a star is special, and it stands for any text', async (t) => {
  for (const [pattern, text, wanted] of [
    ['*.yml', 'web/.site.yml', true],
    ['a*b*c', 'a\nb\nc', true],
    ['a*a', 'a', false],
    ['ops', 'ops\n', false],
    ['*', '', true],
    ['a?', 'ab', false],
    ['a?', 'a?', true],
    ['[ab]', 'a', false],
    ['[!a]*]', '[!a]x]', true],
    ['a.b\\(c|d)', 'a.b\\(c|d)', true],
    ['a.b', 'axb', false],
  ])
    t.equal(fits(text, pattern), wanted, JSON.stringify([pattern, text]))
})
