import { endAfter, isInForce } from '@exed/store'
import t from 'tap'

const HOUR = 3_600_000
const at = Date.parse

t.test('a freeze has its start, and not its end', async (t) => {
  const once = { from: '2027-01-01T01:00:00+01:00', until: '2027-01-02T00:00:00Z' }
  const nightly = { cron: '0 0 * * *', tz: 'UTC', durationMs: 24 * HOUR - 1 }
  const start = at('2027-01-01T00:00:00Z')
  for (const [times, end] of [
    [once, start + 24 * HOUR],
    [nightly, start + 24 * HOUR - 1],
  ])
    t.strictSame(
      [start - 1, start, end - 1, end].map((time) => isInForce(times, time)),
      [false, true, true, false],
    )
})

t.test('it begins by the clock on the wall, and lasts in real time', async (t) => {
  const weekend = { cron: '0 16 * * fri', tz: 'Europe/Paris', durationMs: 64 * HOUR }
  t.equal(endAfter(weekend, at('2027-03-28T12:00:00Z')), at('2027-03-29T07:00:00Z'))
  t.equal(isInForce(weekend, at('2027-04-02T13:59:59Z')), false)
  t.equal(isInForce(weekend, at('2027-04-02T14:00:00Z')), true)
})

t.test('periods that touch end as one', async (t) => {
  const office = { cron: '0 9-16 * * *', tz: 'UTC', durationMs: HOUR }
  t.equal(endAfter(office, at('2027-01-04T09:30:00Z')), at('2027-01-04T17:00:00Z'))
  t.equal(endAfter({ ...office, cron: '0 * * * *' }, 0), undefined)
})
