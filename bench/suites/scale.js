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

  const echo = (count) => async () => {
    const entries = Object.values(await call(`/execute?cmd=true&target=web[0:${count - 1}]`))
    assert.equal(entries.filter(({ rtc }) => rtc === 0).length, count)
  }
  const memory = []
  for (const count of [50, 500]) {
    const cold = await timed(echo(count))
    memory.push(megabytesOf(treeOf(exed)))
    report(`memory with links to ${count} hosts`, memory.at(-1), 'MB', {
      detail: `the first call took ${round(cold)} ms`,
    })
  }
  report('memory for ten times the hosts', memory[1] / memory[0], 'times', { atMost: 10 })
  const { few, many } = await race(21, { few: echo(50), many: echo(500) })
  report('time for ten times the hosts', many / few, 'times', {
    atMost: 10,
    detail: `${round(many)} ms against ${round(few)} ms`,
  })
}
