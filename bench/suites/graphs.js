import assert from 'node:assert/strict'
import { bareFleet } from '../../test/support/scripted.js'
import { clientOf, race, report, round } from '../measure.js'

const STEPS = 100

/** Each lists the steps that the one of that index follows. */
const SHAPES = {
  'a chain': (index) => (index > 0 ? [index - 1] : []),
  'ten layers of ten, each joined to all of the last': (index) =>
    index < 10 ? [] : Array.from({ length: 10 }, (_, at) => index - (index % 10) - 10 + at),
  'one step, and 99 that follow it': (index) => (index > 0 ? [0] : []),
}

export default async function graphs(t) {
  const { fleet } = await bareFleet(t)
  const call = clientOf(await fleet.start('up'))
  const request = { targets: ['web1'] }
  const runs = Object.entries(SHAPES).map(([shape, parentsOf], number) => {
    const steps = Array.from({ length: STEPS }, (_, index) => ({
      name: `s${index}`,
      after: { success: parentsOf(index).map((parent) => `s${parent}`) },
      operate: 'ping',
      request,
    }))
    fleet.write(`runbooks/g${number}.yml`, JSON.stringify({ steps }))
    const run = async () => {
      const job = await call('/runbook?wait=60', { runbook: `g${number}` })
      assert.equal(job.steps.filter(({ phase }) => phase === 'done').length, STEPS)
    }
    return [shape, run]
  })
  async function singly() {
    for (let index = 0; index < STEPS; index++)
      assert.equal((await call('/ping?wait=60', request)).phase, 'done')
  }

  // The steps do nothing, so all of the time is counted as the graph's.
  const { posts, ...times } = await race(5, { posts: singly, ...Object.fromEntries(runs) })
  for (const [shape, ms] of Object.entries(times))
    report(`a step of 100, in ${shape}`, ms / STEPS, 'ms', {
      atMost: 30,
      detail: `${round(ms / posts)} times as long as 100 POSTs, one after another`,
    })
}
