import assert from 'node:assert/strict'
import { Fleet, mustRun } from '../../packages/testkit/dist/index.js'
import { clientOf, race, reportRatio } from '../measure.js'
import { WITH_MITOGEN } from '../site.js'

function twentyTwoTasks(root) {
  const directory = `${root}/{{ inventory_hostname }}`
  const round = (index) => [
    { file: { path: `${directory}/${index}`, state: 'directory' } },
    { copy: { dest: `${directory}/${index}/file`, content: '{{ stamp }}' } },
    { stat: { path: `${directory}/${index}/file` } },
    { command: `cat ${directory}/${index}/file` },
  ]
  return [
    { file: { path: directory, state: 'absent' } },
    ...[1, 2, 3, 4, 5].flatMap(round),
    { command: 'true' },
  ]
}

export default async function deploy({ teardown }) {
  const fleet = await Fleet.create({ web: 5 })
  teardown(() => fleet.close())
  fleet.role('bench', twentyTwoTasks(fleet.path('deployed')))
  const call = clientOf(await fleet.start('up', { runner: { concurrency: 5 } }))

  let stamp = 0
  const verified = (run) => async () => {
    await run(`run-${++stamp}`)
    assert.equal(fleet.read('deployed/web5/5/file'), `run-${stamp}`)
  }
  const exed = (more) =>
    verified(async (value) => {
      const job = await call('/deploy?wait=300', {
        targets: ['web'],
        role: 'bench',
        extra_vars: { stamp: value },
        ...more,
      })
      assert.equal(job.error, '')
    })
  const playbook = (env, ...more) =>
    verified((value) => {
      const vars = JSON.stringify({ _targets: 'web', _role: 'bench', stamp: value })
      const argv = [
        'ansible-playbook',
        '-i',
        'inventory',
        '--private-key',
        fleet.sshd.key,
        '-e',
        vars,
        ...more,
      ]
      return mustRun([...argv, 'playbooks/_deploy.yml'], { cwd: fleet.dir, env })
    })

  const times = await race(3, { exed: exed(), plain: playbook(), mitogen: playbook(WITH_MITOGEN) })
  reportRatio('deploy 22 tasks to 5 hosts, against ansible-playbook', times.exed, times.plain, 3)
  reportRatio('the same, against Mitogen', times.exed, times.mitogen, 1.1)
  const become = await race(1, {
    exed: exed({ become: true }),
    plain: playbook({}, '--become'),
    mitogen: playbook(WITH_MITOGEN, '--become'),
  })
  reportRatio('with become, against ansible-playbook', become.exed, become.plain)
  reportRatio('with become, against Mitogen', become.exed, become.mitogen)
}
