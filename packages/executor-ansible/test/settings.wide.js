import { availableParallelism } from 'node:os'
import { Fleet, waitFor } from '@exed/testkit'
import t from 'tap'
import { throughRelay } from './variants.js'

const fleet = await Fleet.create({ web: 3 })
t.teardown(() => fleet.close())
const logins = () => fleet.read('sshd/log').match(/Accepted publickey/g)?.length ?? 0

await t.test("forks are the request's, the config's, Ansible's own, or a default", async (t) => {
  fleet.role('forks', [{ debug: { msg: '{{ ansible_forks }}' } }])
  const forksOf = async (exed, more) => {
    const job = await exed.run('/deploy', { targets: ['web1'], role: 'forks', ...more })
    return Number(job.return_data.web1.at(-1).result.msg)
  }
  const unset = await fleet.start('up', { runner: { concurrency: undefined } })
  t.equal(await forksOf(unset), Math.min(64, 8 * availableParallelism()))
  fleet.write('ansible.cfg', fleet.read('ansible.cfg').replace('\n', '\nforks = 5\n'))
  t.equal(await forksOf(unset), 5, 'also when that is what Ansible would choose')
  t.equal(await forksOf(unset, { forks: 7 }), 7)
  t.equal(await forksOf(await fleet.start('up', { runner: { concurrency: 0 } })), availableParallelism())
})

await t.test('warm hosts get links at the start, keep them, and get them back', async (t) => {
  const relay = await throughRelay(t, fleet, 'web2')
  // A round has to end within 60% of this, and asks Ansible for the routes.
  const exed = await fleet.start('up', { ssh: { warm: 'web:down:!web3', idle_timeout: 10 } })
  t.teardown(() => exed.child.stop())
  await waitFor('both logins', () => logins() === 2)
  await waitFor('the warning', () => /no link to down.*refused/.test(exed.child.stdout))

  const helperOf = async (target) =>
    (await exed.get('/execute', { target, cmd: 'echo $PPID' })).body[target].stdout
  const [warm, other] = [await helperOf('web1'), await helperOf('web3')]
  await waitFor('the other link to close', () => !fleet.read(`/proc/${other}/stat`))
  t.equal(await helperOf('web1'), warm)
  t.equal((await exed.run('/module', { targets: ['web1'], module: 'ping' })).error, '')
  t.equal(logins(), 3, 'neither a command nor Ansible had to log in')

  relay.cut()
  await waitFor('a new login', () => logins() === 4)
})
