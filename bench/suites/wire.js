import assert from 'node:assert/strict'
import { race, report, reportRatio, round } from '../measure.js'
import { ANSIBLES, Site } from '../site.js'

const [FAR_MS, STEPS] = [300, 8]

/** What one step costs, on the newest Ansible. */
export default async function wire(context) {
  const [near, far] = [
    await Site.create(context, 0, ANSIBLES.newest),
    await Site.create(context, FAR_MS, ANSIBLES.newest),
  ]
  let stamp = 0
  const steps = {
    'a module': [1.6, () => ({ stat: { path: '/' } })],
    'a changed copy': [4, ({ fleet }) => ({ copy: { dest: fleet.path('copied'), content: `${++stamp}` } })],
  }
  // What distance adds to a run, in round trips. That of the run's start and end is included.
  for (const [what, [atMost, step]] of Object.entries(steps)) {
    const on = (site) => () =>
      site.deploy(
        Array.from({ length: STEPS }, () => step(site)),
        'web1',
      )
    const times = await race(3, { near: on(near), far: on(far) })
    report(`round trips for ${what}`, (times.far - times.near) / FAR_MS / STEPS, '', { atMost })
  }

  const stat = async (targets) => {
    const job = await near.call('/module?wait=60', { targets, module: 'stat', args: { path: '/' } })
    assert.equal(job.error, '')
  }
  const times = await race(15, {
    exed: () => stat(['web']),
    peer: () => near.peer('ansible', ['web', '-m', 'stat', '-a', 'path=/']),
  })
  reportRatio('POST /module (stat), 3 hosts, against pipelined ansible', times.exed, times.peer, 6)
  const before = near.relay.bytes.sent
  await stat(['web1'])
  const bytes = near.relay.bytes.sent - before
  report('sent for a module that the host has run before', bytes / 1024, 'KiB', { atMost: 8 })

  const fleet = await Site.create(context, 60, ANSIBLES.newest, 32)
  const tasks = [
    { stat: { path: '/' } },
    { copy: { dest: fleet.fleet.path('{{ inventory_hostname }}/a'), content: 'a' } },
  ]
  const widths = [2, 5, 8, 16, 32]
  const byForks = await race(
    1,
    Object.fromEntries(widths.map((forks) => [forks, () => fleet.deploy(tasks, 'web', { forks })])),
  )
  for (const forks of widths)
    report(
      `32 hosts, 60 ms away, ${forks} forks, against the best`,
      byForks[forks] / Math.min(...Object.values(byForks)),
      'as long',
      { detail: `${round(byForks[forks])} ms` },
    )
}
