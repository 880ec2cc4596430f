import fc from 'fast-check'
import t from 'tap'
import { sentinelAddress } from '../dist/redis/address.js'
import { nextRun, nextTime, plainCron } from '../dist/schedules/cron.js'

const MINUTE = 60_000
function times(cron, tz, from, count) {
  let time = Date.parse(from)
  return Array.from({ length: count }, () =>
    new Date((time = nextTime(plainCron(cron), tz, time))).toISOString().slice(5, 16),
  )
}

t.test('what cron takes is taken, and means the same', async (t) => {
  for (const [written, same] of [
    ['@midnight', '0 0 * * *'],
    ['@DAILY', '0 0 * * *'],
    ['0 9 * * sat-sun', '0 9 * * 0,6'],
    ['0 9 * * FRI-Mon', '0 9 * * 0,1,5,6'],
    ['0 9 * * 0,7', '0 9 * * 0'],
    ['0 9 1 nov-feb *', '0 9 1 1,2,11,12 *'],
    ['0,30,*/15 * * * *', '*/15 * * * *'],
    ['5 1-3,2-4 * * 5L', '5 1-4 * * 5L'],
    ['0,0 0 0 1,1,L jul *', '0 0 0 1,L 7 *'],
  ]) {
    t.strictSame(times(written, 'UTC', '2027-01-01', 12), times(same, 'UTC', '2027-01-01', 12), written)
  }
  for (const cron of [
    '0,61 * * * *',
    '30-10 * * * *',
    '0 0 * * sat-sunday',
    '@reboot',
    '0 0 30 2 *',
    '*/0,1 * * * *',
  ])
    t.throws(() => nextRun({ cron, tz: 'UTC' }), { code: 'bad_parameter' }, cron)
})

t.test('a time that the clocks skip or repeat comes once, whenever one asks', async (t) => {
  for (const [cron, from, expected] of [
    ['30 2 * * *', '2026-03-29T00:50Z', ['03-29T01:30', '03-30T00:30']],
    ['30 2 * * *', '2026-03-29T01:10Z', ['03-29T01:30', '03-30T00:30']],
    ['30 2 * * *', '2026-10-25T00:10Z', ['10-25T00:30', '10-26T01:30']],
    ['30 2 * * *', '2026-10-25T01:10Z', ['10-26T01:30', '10-27T01:30']],
    ['30 * * * *', '2026-10-25T00:10Z', ['10-25T00:30', '10-25T01:30']],
  ]) {
    t.strictSame(times(cron, 'Europe/Paris', from, 2), expected, `${cron} from ${from}`)
  }
})

t.test(
  'around a change of the clocks, the next time is the one that reading the clock each minute gives',
  async (t) => {
    const changes = fc.constantFrom(
      ['Europe/Paris', '2026-03-29T01:00Z'],
      ['Europe/Paris', '2026-10-25T01:00Z'],
      ['America/Santiago', '2026-09-06T04:00Z'],
      ['America/Santiago', '2026-04-05T03:00Z'],
      ['Australia/Lord_Howe', '2026-10-03T15:30Z'],
      ['Australia/Lord_Howe', '2026-04-04T15:00Z'],
    )
    const hours = fc.option(fc.subarray([0, 1, 2, 3, 23], { minLength: 1 }))
    const minutes = fc.subarray([0, 15, 45], { minLength: 1 })
    const property = fc.property(
      changes,
      hours,
      minutes,
      fc.integer({ min: -200, max: 200 }),
      ([tz, change], hour, minute, offset) => {
        const format = new Intl.DateTimeFormat('sv', { timeZone: tz, dateStyle: 'short', timeStyle: 'short' })
        const wall = (time) => Date.parse(`${format.format(time).replace(' ', 'T')}Z`)
        const matches = (time) =>
          minute.includes(new Date(time).getUTCMinutes()) &&
          (!hour || hour.includes(new Date(time).getUTCHours()))
        const after = Date.parse(change) + offset * MINUTE
        const due = []
        for (
          let time = Date.parse(change) - 300 * MINUTE, latest = wall(time - 15 * MINUTE);
          due.every((at) => at <= after) || time <= Math.max(...due);
          time += 15 * MINUTE
        ) {
          const now = wall(time)
          if (!hour && matches(now)) due.push(time)
          // Each time of day that has come up since the last look, which after a jump is several.
          for (let passed = latest + 15 * MINUTE; hour && passed <= now; passed += 15 * MINUTE)
            if (matches(passed)) due.push(passed === now ? time : time + passed - latest - 15 * MINUTE)
          latest = Math.max(latest, now)
        }
        return (
          nextTime(`${minute} ${hour ?? '*'} * * *`, tz, after) ===
          Math.min(...due.filter((at) => at > after))
        )
      },
    )
    t.doesNotThrow(() => fc.assert(property, { seed: 13, numRuns: 300 }))
  },
)

t.test('the address of a group of sentinels', async (t) => {
  const { options, label } = sentinelAddress(
    'redis+sentinel://me:p%40:ss@a,[::1]:5000/main/2?sentinel_password=x+y',
  )
  t.hasStrict(options, { username: 'me', password: 'p@:ss', name: 'main', db: 2, sentinelPassword: 'x+y' })
  t.strictSame(options.sentinels, [
    { host: 'a', port: 26_379 },
    { host: '::1', port: 5000 },
  ])
  t.equal(label, 'main (by the sentinels a,[::1]:5000)', 'its label has no password')
  t.equal(sentinelAddress('redis+sentinel://a:26379'), undefined, 'it needs a name')
})
