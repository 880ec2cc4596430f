import fc from 'fast-check'
import t from 'tap'
import { parseRecord, previousOf, surplusAfter } from '../dist/record.js'
import { choosePrevious } from '../dist/rollback.js'

const recordOf = (current, history, pending) =>
  parseRecord(
    [
      'Welcome to this host',
      ...[
        'format 1',
        `link releases/${current}`,
        ...(pending ? [`pending ${pending} commit-${pending.at(-1)} releases/b`] : []),
      ].map((line) => `exed: ${line}`),
      ...['a', 'b', 'c'].flatMap((id) => [`exed: begun ${id}`, `exed: built ${id} commit-${id}`]),
      ...history.map((line) => `exed: history ${line} commit-${line.at(-1)}`),
    ].join('\n'),
  )
const AB = ['release a', 'release b']
const goals = (records) => records.map(choosePrevious(records)).map(({ id }) => id)

t.test('"previous" is one release for the fleet, wherever a crash came', async (t) => {
  const unswitched = recordOf('b', AB)
  t.strictSame(goals([unswitched, unswitched]), ['a', 'a'], 'no crash')
  t.strictSame(goals([recordOf('b', AB, 'release c'), unswitched]), ['b', 'b'], 'before the rename')
  t.strictSame(goals([recordOf('c', AB, 'release c'), unswitched]), ['b', 'b'], 'after it')
  t.strictSame(
    goals([recordOf('c', AB, 'release c'), recordOf('c', [...AB, 'release c'])]),
    ['b', 'b'],
    'while recording',
  )
  t.strictSame(goals([recordOf('a', AB, 'rollback a'), unswitched]), ['a', 'a'], 'in a rollback')
})

t.test('pruning never takes the current or the previous release', async (t) => {
  const activation = fc.tuple(fc.constantFrom('release', 'rollback'), fc.constantFrom('a', 'b', 'c'))
  const property = fc.property(fc.array(activation, { minLength: 1 }), activation, (past, [kind, id]) => {
    const history = past.map((pair) => pair.join(' '))
    const surplus = surplusAfter(recordOf(past.at(-1)[1], history), { kind, id, commit: `commit-${id}` }, 1)
    return (
      !surplus.includes(id) && !surplus.includes(previousOf(recordOf(id, [...history, `${kind} ${id}`]))?.id)
    )
  })
  t.doesNotThrow(() => fc.assert(property, { seed: 20_260_101 }))
})

t.test('a record of a later format is refused', async (t) => {
  t.throws(() => parseRecord('exed: format 2'), /format 2/)
})
