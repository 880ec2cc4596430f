import { cpuUsed, median, raceOfTimes, report, reportRatio, timed } from '../measure.js'
import { ANSIBLES, Site, WITH_MITOGEN } from '../site.js'

/** Times Mitogen, by the milliseconds of distance. */
const TARGETS = { 0: 3, 60: 2.5 }

const CONTROLLER_STEPS = {
  debug: { debug: { msg: '{{ inventory_hostname }}' } },
  set_fact: { set_fact: { own_name: '{{ inventory_hostname }}' } },
}

/** The role in bench/role on three hosts, against pipelined ansible-playbook and Mitogen. */
export default async function playbook(context) {
  for (const [ansible, env] of Object.entries(ANSIBLES)) {
    for (const roundTripMs of [0, 60]) {
      console.log(`the ${ansible} Ansible, ${roundTripMs} ms away`)
      const site = await Site.create(context, roundTripMs, env)
      const isNewest = ansible === 'newest'
      for (const become of isNewest ? [false, true] : [false]) {
        await compare(site, {
          become,
          rounds: become ? 1 : 3,
          atLeast: isNewest ? TARGETS[roundTripMs] : undefined,
        })
        if (isNewest) await compare(site, { become, rounds: 1, cold: true })
      }
      if (roundTripMs === 0) await controllerCost(site)
      await site.server.child.stop()
    }
  }
}

async function compare(site, { become, cold, rounds, atLeast }) {
  const contenders = {
    exed: () => site.exed(become),
    Mitogen: () => site.playbook(become, WITH_MITOGEN),
    'ansible-playbook': () => site.playbook(become),
  }
  if (!cold) {
    await contenders.exed()
    // Their shared connections are all that the peers keep between runs.
    for (const env of [WITH_MITOGEN, {}]) await site.peer('ansible', ['web', '-m', 'ping'], env)
  }
  const times = {}
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      // It is too slow to repeat, and too far behind for that to matter.
      if (name === 'ansible-playbook' && round > 0) continue
      site.wipe()
      for (const kind of ['first run', 'rerun']) {
        if (cold) await site.dropConnections()
        ;(times[`${name} ${kind}`] ??= []).push(await timed(run))
      }
    }
  }
  for (const peer of ['Mitogen', 'ansible-playbook']) {
    for (const kind of ['first run', 'rerun']) {
      const what = `  ${cold ? 'cold' : 'warm'}, ${kind}${become ? ', become' : ''}, against ${peer}`
      const [ours, theirs] = ['exed', peer].map((name) => median(times[`${name} ${kind}`]))
      reportRatio(what, ours, theirs, peer === 'Mitogen' ? atLeast : undefined)
    }
  }
}

async function controllerCost(site) {
  const perStep = async (run) => {
    const before = cpuUsed([site.fleet.sshd])
    const entries = Object.values((await run()).return_data).flat()
    return (cpuUsed([site.fleet.sshd]) - before) / entries.filter(({ status }) => status).length
  }
  await site.exed()
  report("  the controller's CPU for a step of the role on a host", await perStep(() => site.exed()), 'ms')
  const earlier = await site.beforeShortcuts()
  for (const [name, step] of Object.entries(CONTROLLER_STEPS)) {
    const costOn = (each) => () => perStep(() => each.deploy(Array.from({ length: 20 }, () => step)))
    const { now, before } = await raceOfTimes(5, { now: costOn(site), before: costOn(earlier) })
    reportRatio(`  the same for ${name}, against 7a4ef5b`, now, before, 3)
  }
  await earlier.server.child.stop()
}
