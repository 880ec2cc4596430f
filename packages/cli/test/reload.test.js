import t from 'tap'
import { startReloadable } from '../../../test/support/reloading.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
const { server: api, reload } = await startReloadable(fleet, 'own', ['up'])
const ping = async (project) => (await api.get('/ping', { target: 'web1', project })).status

await t.test('a reload takes what it can, names the rest, and leaves a running job alone', async (t) => {
  const gate = fleet.gate('running')
  const jid = await api.submit('/execute', { targets: ['web1'], cmd: gate.cmd })
  await gate.reached()
  const conf = { ansible: { fleet: 'both' }, 'project.new': { fleet: 'both' }, limits: { max_sync: 5 } }
  t.match(await reload(conf), {
    code: 0,
    stdout: /: \[project\.new\], \[ansible\] changed\n.* needs a restart for \[limits\] max_sync\n$/,
  })
  t.equal(await ping('new'), 200)
  gate.open()
  t.equal((await api.ended(jid)).phase, 'done')

  t.match(await reload({ 'project.bad': { executor: 'none' } }), {
    code: 1,
    stderr: /\[project\.bad\] executor: expected/,
  })
  t.strictSame([await ping('new'), await ping('bad')], [200, 404])
})
