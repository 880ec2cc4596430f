import t from 'tap'
import { atGate, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'

await t.test('with no tokens, an approval that comes too late is a conflict', async (t) => {
  const { fleet } = await bareFleet(t)
  writeRunbook(fleet, 'ship', { steps: [{ name: 'ask', approve: 'Go?' }, stepsFor(fleet).deploy('after')] })
  const api = await fleet.start('up')
  const jid = await api.submit('/runbook', { runbook: 'ship' })
  await atGate(api, jid, 'ask')
  t.equal((await api.post(`/jobs/${jid}/approve`)).status, 200)
  await api.ended(jid)
  t.hasStrict(await api.post(`/jobs/${jid}/approve`), { status: 409, body: { code: 'wrong_phase' } })
})
