import { rmSync } from 'node:fs'
import { userInfo } from 'node:os'
import { mustRun } from '@exed/testkit'

/** From 2.22 Ansible masks every vaulted value and password in its results, however common a word it is. */
export async function masked(t, { fleet, exed }) {
  await t.test("vaulted words that are also EXEd's own change nothing", async (t) => {
    const { username } = userInfo()
    const words = { db_user: username, a: 'code', b: 'route', c: 'ansible', d: 'msg', e: 'ssh', f: 7 }
    const file = fleet.write('group_vars/all/vault.yml', JSON.stringify(words))
    t.teardown(() => rmSync(fleet.path('group_vars/all'), { recursive: true }))
    const password = fleet.write('masked-password', 'open sesame')
    await mustRun(['ansible-vault', 'encrypt', file, '--vault-password-file', password])
    fleet.write('group_vars/all/user.yml', `ansible_user: ${username}`)
    const own = await fleet.start('up', {
      runner: { executor: 'ssh, ansible' },
      ansible: { vault_password_file: password },
    })

    for (const executor of ['ssh', 'ansible']) {
      const { body } = await own.get('/execute', { target: 'web1', cmd: 'id -un; exit 7', executor })
      t.hasStrict(body.web1, { rtc: 7, stdout: username }, executor)
    }
    const { body } = await own.get('/facter', { target: 'web1', filter: 'ansible_system' })
    t.strictSame(body.web1.facts, { ansible_system: 'Linux' })

    const loop = { loop: [{ name: 'ann', password: 'hunter2' }], loop_control: { label: '{{ item.name }}' } }
    fleet.role('labelled', [{ fail: { msg: 'not {{ item.name }}' }, ...loop }])
    const job = await own.run('/deploy', { targets: ['web1'], role: 'labelled' })
    t.match(job.return_data.web1.at(-1).msg, /not ann/, 'a failed loop keeps its reason')
    t.notMatch(JSON.stringify(job), 'hunter2')
    await own.child.stop()
  })

  await t.test('a diff does not show the secret that a new one replaces', async (t) => {
    const dest = fleet.write('app.conf', 'user=app\nkey=the-old-one\n')
    const other = fleet.write('pool.conf', 'db_password = the-old-one\npool=1\n')
    fleet.role('rotate', [
      { lineinfile: { path: other, regexp: '^pool=', line: 'pool=2' } },
      { copy: { dest, content: 'user=app\nkey={{ key }}\n' } },
      { lineinfile: { path: dest, regexp: '^key=', line: 'key={{ key }}' } },
    ])
    const request = { targets: ['web1'], role: 'rotate', secret_vars: { key: 'the-new-one' } }
    const job = await exed.run('/deploy', { ...request, check: true, diff: true })
    const log = (await exed.get(`/jobs/${job.jid}/log`)).body
    t.notMatch(JSON.stringify(job) + log, /the-(old|new)-one/)
    t.equal(log.match(/ user=app\n +-\(hidden.*\n +\+key=/g)?.length, 2, 'but that the line changes')
  })
}
