import t from 'tap'
import { faultyRoute } from '../../../test/support/faulty-route.js'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, SHORT_LEASE } from '../../../test/support/scripted.js'

t.test(
  "a runbook's command stops when its worker loses Redis, before the run's hosts are released",
  async (t) => {
    const { fleet, redis } = await bareFleet(t)
    Object.assign(fleet.env, SHORT_LEASE)
    const route = faultyRoute(t, fleet, redis)
    const gate = fleet.gate('cut')
    writeRunbook(fleet, 'slow', { steps: [stepsFor(fleet).command('a', gate.cmd)] })
    const [api] = await Promise.all([fleet.start('api'), fleet.start('worker', route.conf)])
    const jid = await api.submit('/runbook', { runbook: 'slow' })
    await gate.reached()
    route.drops = () => true
    t.equal((await api.ended(jid)).steps[0].phase, 'lost')
    t.notOk(gate.isRunning(), 'the command had ended by then')
  },
)
