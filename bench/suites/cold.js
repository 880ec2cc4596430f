import assert from 'node:assert/strict'
import { Fleet, mustRun } from '../../packages/testkit/dist/index.js'
import { clientOf, raceOfTimes, report, round, timed } from '../measure.js'
import { putAtADistance } from '../site.js'

const HOSTS = 99

/** Nothing is warm on either side: EXEd has read the inventory, but has no route and no link. */
export default async function cold({ teardown }) {
  for (const roundTripMs of [0, 60]) {
    const fleet = await Fleet.create({ web: HOSTS })
    teardown(() => fleet.close())
    const relay = await putAtADistance(fleet, roundTripMs)
    teardown(() => relay.close())
    // So that sshd does not shed logins, which clush would not try again.
    fleet.write('sshd/sshd_config', `MaxStartups 200\n${fleet.read('sshd/sshd_config')}`)
    process.kill(fleet.sshd.child.pid, 'SIGHUP')
    const ssh = `-F ${fleet.path('ssh_config')} -i ${fleet.sshd.key}`

    const { exed, clush } = await raceOfTimes(3, {
      async exed() {
        const server = await fleet.start('up', { runner: { concurrency: undefined } })
        const call = clientOf(server)
        await call('/target')
        return timed(async () => {
          const entries = Object.values(await call('/execute?cmd=echo+hello&target=web'))
          assert.equal(entries.filter(({ stdout }) => stdout === 'hello').length, HOSTS)
        }).finally(() => server.child.stop())
      },
      clush: () =>
        timed(async () => {
          const argv = ['clush', '--nostdin', '-o', ssh, '-w', `web[1-${HOSTS}]`, 'echo hello']
          assert.equal((await mustRun(argv, { cwd: fleet.dir })).match(/: hello$/gm).length, HOSTS)
        }),
    })
    report(
      `first command on ${HOSTS} cold hosts, ${roundTripMs} ms away, against clush`,
      exed / clush,
      'as long',
      {
        atMost: 1.4,
        detail: `${round(exed)} ms against ${round(clush)} ms`,
      },
    )
  }
}
