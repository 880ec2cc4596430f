import { Fleet, startSshd } from '@exed/testkit'
import t from 'tap'

await t.test('a module runs on a host whose /proc is read-only', async (t) => {
  const fleet = await Fleet.create({ web: 1 })
  t.teardown(() => fleet.close())
  const confine = 'bwrap --dev-bind / / --ro-bind /proc /proc'
  const sshd = await startSshd(fleet, 'confined', {
    settings: `ForceCommand ${confine} sh -c "$SSH_ORIGINAL_COMMAND"\nAuthorizedKeysFile ${fleet.sshd.key}.pub`,
  })
  const route = `Host *\n  Port ${sshd.port}\n  UserKnownHostsFile ${sshd.knownHosts}\n`
  fleet.write('ssh_config', route + fleet.read('ssh_config'))
  const exed = await fleet.start()
  const job = await exed.run('/module', { targets: ['web1'], module: 'stat', args: { path: '/etc' } })
  t.match(job.return_data.web1.at(-1), { status: 1, result: { stat: { isdir: true } } })
})
