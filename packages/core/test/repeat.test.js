import { ExedError } from '@exed/core'
import { repeat } from '@exed/core/service'
import t from 'tap'

t.test('a failure of background work is logged once, unless it is an outage of Redis', async (t) => {
  const [away, broken] = [new ExedError('redis_unavailable', 'away'), new ExedError('unsupported', 'broken')]
  const outcomes = [away, broken, broken, undefined, broken, new Error('bug')]
  const logged = []
  await new Promise((resolve) => {
    const stop = repeat(0, { error: ({ err }) => logged.push(err.message) }, async () => {
      if (outcomes.length === 0) return resolve(stop())
      const error = outcomes.shift()
      if (error) throw error
    })
  })
  t.strictSame(logged, ['broken', 'broken', 'bug'])
})
