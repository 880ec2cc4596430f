import assert from 'node:assert/strict'
import { Fleet, mustRun, Server } from '../../packages/testkit/dist/index.js'
import { ensureEarlierRelease } from '../../scripts/setup/earlier-release.js'
import { clientOf, race, report, reportRatio, timed } from '../measure.js'

export default async function commands({ teardown }) {
  const fleet = await Fleet.create({ web: 50 })
  teardown(() => fleet.close())
  const hosts = Array.from({ length: 50 }, (_, index) => `web${index + 1}`)
  const call = clientOf(await fleet.start())
  const unaccelerated = clientOf(await fleet.start('up', { ansible: { accelerate: false } }))
  const echo = async (query, count = 1, through = call) => {
    const entries = Object.values(await through(`/execute?cmd=echo+hello&${query}`))
    assert.equal(entries.filter(({ stdout }) => stdout === 'hello').length, count)
  }
  const peer = async (argv, count = 1) =>
    assert.equal((await mustRun(argv, { cwd: fleet.dir })).match(/^(\S+: )?hello$/gm).length, count)

  await call('/target')
  report('GET /execute, 1 host, first call on a cold link', await timed(() => echo('target=web1')), 'ms')
  report('GET /execute, 50 hosts, first call on cold links', await timed(() => echo('target=web', 50)), 'ms')

  const sharing = `IdentityFile ${fleet.sshd.key}\nControlMaster auto\nControlPersist 600\nControlPath ${fleet.dir}/peer-%n\n`
  const ssh = `-F ${fleet.write('peer_config', fleet.read('ssh_config') + sharing)}`
  for (const host of hosts) await mustRun(['ssh', ...ssh.split(' '), host, 'true'], { cwd: fleet.dir })

  const one = await race(101, {
    exed: () => echo('target=web1'),
    peer: () => peer(['ssh', ...ssh.split(' '), 'web1', 'echo hello']),
  })
  reportRatio('GET /execute, 1 host, direct, against ssh', one.exed, one.peer, 2.5)
  const child = fleet.spawn([process.env.BASELINE ?? ensureEarlierRelease(1), 'up', '-c', fleet.configure()])
  const baseline = clientOf(await new Server(child).ready())
  const both = await race(301, {
    exed: () => echo('target=web1'),
    peer: () => echo('target=web1', 1, baseline),
  })
  reportRatio(`the same, against ${process.env.BASELINE ?? '7bfcdcb'}`, both.exed, both.peer, 1)
  await child.stop()

  const many = await race(21, {
    exed: () => echo('target=web', 50),
    peer: () => peer(['clush', '--nostdin', '-o', ssh, '-w', 'web[1-50]', 'echo hello'], 50),
  })
  reportRatio('GET /execute, 50 hosts, direct, against clush', many.exed, many.peer, 6)

  const ansible = await race(15, {
    exed: () => echo('target=web1&executor=ansible'),
    slow: () => echo('target=web1&executor=ansible', 1, unaccelerated),
    peer: () =>
      peer([
        'ansible',
        'web1',
        '-i',
        'inventory',
        '--private-key',
        fleet.sshd.key,
        '-m',
        'shell',
        '-a',
        'echo hello',
      ]),
  })
  reportRatio('GET /execute, 1 host, through Ansible, against ansible', ansible.exed, ansible.peer, 6)
  reportRatio('the same with accelerate = false', ansible.slow, ansible.peer, 3)
}
