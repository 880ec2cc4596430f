import { nextByPattern, patternOf, readTimes } from '@exed/store'
import t from 'tap'

async function timesOf(pattern, tz, after, count) {
  const times = []
  for (let time = Date.parse(after); times.length < count && (time = await nextByPattern(pattern, tz, time));)
    times.push(new Date(time).toISOString().slice(5, 16))
  return times.join(' ')
}

// In Paris the clocks go forward on 28 March 2027 at 01:00 UTC, and back on 31 October at 01:00 UTC.
const CASES = [
  [
    'the last Friday',
    '20270101T220000 FREQ=MONTHLY;BYDAY=-1FR',
    '02-01',
    '02-26T21:00 03-26T21:00 04-30T20:00',
  ],
  [
    'every second week',
    '20270105T030000 RRULE:FREQ=WEEKLY;INTERVAL=2',
    '03-03',
    '03-16T02:00 03-30T01:00 04-13T01:00',
  ],
  [
    'the last working day',
    '20270101T090000 FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1',
    '01-01',
    '01-29T08:00 02-26T08:00 03-31T07:00',
  ],
  ['a time that is skipped', '20270101T023000 FREQ=DAILY', '03-27', '03-27T01:30 03-28T01:30 03-29T00:30'],
  ['a time that comes twice', '20270101T023000 FREQ=DAILY', '10-30', '10-30T00:30 10-31T00:30 11-01T01:30'],
  ['real hours in autumn', '20270101T003000 FREQ=HOURLY', '10-31', '10-31T00:30 10-31T01:30 10-31T02:30'],
  ['real hours in spring', '20270101T003000 FREQ=HOURLY', '03-28', '03-28T00:30 03-28T01:30 03-28T02:30'],
  [
    'real minutes',
    '20271031T000000 FREQ=MINUTELY;INTERVAL=45',
    '10-31',
    '10-31T00:15 10-31T01:00 10-31T01:45',
  ],
  ['a count', '20270327T120000 FREQ=DAILY;COUNT=2', '01-01', '03-27T11:00 03-28T10:00'],
  [
    'the last of a count, just after a change',
    '20271031T030000 FREQ=DAILY;COUNT=1',
    '10-31T01:30Z',
    '10-31T02:00',
  ],
  ['until a moment', '20270601T120000 FREQ=DAILY;UNTIL=20270602T100000Z', '01-01', '06-01T10:00 06-02T10:00'],
  ['until a day', '20270601T233000 FREQ=DAILY;UNTIL=20270602', '01-01', '06-01T21:30 06-02T21:30'],
  ['a start in UTC', '20270327T110000Z freq=daily', '01-01', '03-27T11:00 03-28T10:00 03-29T10:00'],
  [
    'exceptions',
    '20270601T120000 FREQ=DAILY\r\nEXDATE:20270602,20270603T100000Z RDATE:20270531',
    '01-01',
    '05-31T10:00 06-01T10:00 06-04T10:00',
  ],
  [
    'a rule of exceptions',
    '20270101T010000 FREQ=DAILY EXRULE:FREQ=WEEKLY;BYDAY=SA,SU',
    '03-25',
    '03-26T00:00 03-28T23:00 03-29T23:00',
  ],
  [
    'a month of hours left out',
    '20270101T000000 FREQ=HOURLY EXRULE:FREQ=HOURLY;BYMONTH=7',
    '06-30T20:30Z',
    '06-30T21:00 07-31T22:00 07-31T23:00',
  ],
  [
    'two rules',
    '20270601T120000 RRULE:FREQ=YEARLY RRULE:FREQ=MONTHLY;BYMONTHDAY=-1',
    '01-01',
    '06-01T10:00 06-30T10:00 07-31T10:00',
  ],
]

t.test('rules keep their times across changes of the clocks', async (t) => {
  for (const [name, rule, after, expected] of CASES)
    t.equal(await timesOf(`DTSTART:${rule}`, 'Europe/Paris', `2027-${after}`, 3), expected, name)
})

t.test('a rule with no start gets one, and keeps it', async (t) => {
  const rrule = 'FREQ=WEEKLY;INTERVAL=2;BYHOUR=3;COUNT=2'
  const times = await readTimes({ rrule, tz: 'Asia/Tokyo' })
  t.match(await timesOf(patternOf(times), times.tz, new Date().toISOString(), 3), /^\S+T18:00 \S+T18:00$/)
  const earlier = { ...times, dtstart: '20200101T030000' }
  t.strictSame(await readTimes({ rrule, tz: 'Asia/Tokyo' }, earlier), earlier)
  t.equal((await readTimes({ rrule: 'DTSTART;TZID=Asia/Tokyo:20200101T030000 FREQ=DAILY' })).tz, 'Asia/Tokyo')
})

t.test('a rule that would not do as it says is refused', async (t) => {
  for (const [rrule, why, tz] of [
    ['FREQ=DAILY;BYHOUR=24', /BYHOUR cannot be "24"/],
    ['FREQ=DAILY;BYHOURS=3', /it has "BYHOURS"/],
    ['FREQ=DAILY; BYHOUR=3', /no blanks/],
    ['FREQ=WEEKLY;BYDAY=1MO', /BYDAY with numeric value/],
    ['FREQ=DAILY DTEND:20300101', /it has DTEND/],
    ['FREQ=MINUTELY EXRULE:FREQ=MINUTELY;BYDAY=SA', /HOURLY at the most/],
    ['FREQ=DAILY;UNTIL=20200101', /have passed/],
    ['FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30', /never comes/],
    ['FREQ=HOURLY;COUNT=999999', /too long/],
    ['DTSTART:20270230T000000 FREQ=DAILY', /expected a time/],
    ['DTSTART;TZID=Mars:20270101T000000 FREQ=DAILY', /time zone/],
    ['DTSTART;TZID=Asia/Tokyo:20270101T000000 FREQ=DAILY', /TZID is Asia\/Tokyo, and tz is UTC/, 'UTC'],
  ])
    await t.rejects(readTimes({ rrule, tz }), { code: 'bad_parameter', message: why }, rrule)
  await t.rejects(readTimes({ rrule: 'FREQ=DAILY', cron: '@daily' }), /either cron or rrule/)
})
