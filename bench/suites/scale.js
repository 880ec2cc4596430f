import assert from 'node:assert/strict'
import { Fleet } from '../../packages/testkit/dist/index.js'
import { clientOf, megabytesOf, race, report, round, timed, treeOf } from '../measure.js'

/** Memory is that of EXEd and all that it started, its ssh clients included, but not the hosts' side. */
export default async function scale({ teardown }) {
  const fleet = await Fleet.create({ web: 500 })
  teardown(() => fleet.close())
  const exed = await fleet.start()
  const call = clientOf(exed)
  await call('/target')
  report('memory of an idle exed up, with Redis and Ansible', megabytesOf(treeOf(exed)), 'MB', {
    atMost: 350,
  })

  const results = []
  for (const count of [50, 500]) {
    const echo = async () => {
      const entries = Object.values(await call(`/execute?cmd=true&target=web[0:${count - 1}]`))
      assert.equal(entries.filter(({ rtc }) => rtc === 0).length, count)
    }
    const cold = await timed(echo)
    const { ms } = await race(11, { ms: echo })
    const megabytes = megabytesOf(treeOf(exed))
    report(`GET /execute, ${count} hosts`, ms, 'ms', {
      detail: `${round(megabytes)} MB; the first call took ${round(cold)} ms`,
    })
    results.push({ ms, megabytes })
  }
  const [few, many] = results
  report('time for ten times the hosts', many.ms / few.ms, 'times', { atMost: 10 })
  report('memory for ten times the hosts', many.megabytes / few.megabytes, 'times', { atMost: 10 })
}
