import { rmSync } from 'node:fs'
import { mustRun } from '@exed/testkit'
import { steps } from '../variants.js'

const STAND_IN_FOR_WINDOWS = `import json
from ansible.plugins.action import ActionBase
class ActionModule(ActionBase):
    def run(self, tmp=None, task_vars=None):
        with open(task_vars["calls"], "a") as calls:
            print(json.dumps([self._task.action, self._task.args]), file=calls)
        return {"rc": 2, "stdout": "out\\r\\n", "failed": "shell" in self._task.action, "ansible_facts": {"ansible_a": 1, "ansible_b": 2}}
`

export async function repository(t, { fleet, exed }) {
  const module = (name, args, more) => exed.run('/module', { targets: ['web1'], module: name, args, ...more })
  const last = (job) => job.return_data.web1.at(-1)

  await t.test('/module runs any module, with structured arguments that stay data', async (t) => {
    const dest = fleet.write('note', 'old\n')
    const args = { dest, content: '{{ 7 * 7 }} chdir=/\n' }
    t.match(last(await module('copy', args, { check: true, diff: true })), {
      status: 5,
      result: { diff: [{ before: 'old\n', after: args.content }] },
    })
    t.equal(fleet.read('note'), 'old\n')
    t.equal(
      last(await module('command', { argv: ['id', '-un'] }, { become_user: 'nobody' })).result.stdout,
      'nobody',
    )
    t.equal(last(await module('raw', { cmd: 'echo a=b' })).result.stdout.trim(), 'a=b')

    const source =
      '#!/usr/bin/python\nfrom ansible.module_utils.basic import AnsibleModule\nm = AnsibleModule({"items": {"type": "list"}})\nm.exit_json(got=m.params["items"])\n'
    fleet.write('playbooks/collections/ansible_collections/team/tools/plugins/modules/echo.py', source)
    fleet.write('library/own_echo.py', source)
    for (const name of ['team.tools.echo', 'own_echo']) {
      t.strictSame(
        last(await module(name, { items: [1, { a: '{{ b }}' }] })).result.got,
        [1, { a: '{{ b }}' }],
        name,
      )
    }
    for (const name of ['no_such_module', 'vars'])
      t.match(await module(name, {}), { state: 2, hosts: { web1: 3 } })
  })

  await t.test('/playbook stays on its targets, whatever its plays say', async (t) => {
    const note = (name, tags) => ({
      name,
      shell: `echo ${name} {{ inventory_hostname }} >> ${fleet.path('plays')}`,
      tags,
    })
    fleet.write(
      'playbooks/apps/my site.yml',
      JSON.stringify([
        {
          hosts: 'web',
          serial: 1,
          tasks: [
            note('first', ['a']),
            note('second', ['a']),
            note('skipped', ['a', 'b']),
            note('other', ['c']),
          ],
        },
        { hosts: 'localhost', tasks: [note('controller', ['a'])] },
        { hosts: 'down:web2', tasks: [note('last', ['a'])] },
      ]),
    )
    const run = (more) =>
      exed.run('/playbook', { targets: ['web', 'db'], playbook: 'apps/my site.yml', ...more })
    const job = await run({ tags: 'a', skip_tags: ['b'] })
    t.strictSame([job.error, job.hosts], ['', { web1: 5, web2: 5, db1: 2 }])
    t.equal(fleet.read('plays'), 'first web1\nsecond web1\nfirst web2\nsecond web2\nlast web2\n')
    t.strictSame(steps(job, 'web2'), [
      ['first', 5],
      ['second', 5],
      ['last', 5],
    ])
    t.match(await run({ targets: ['db'] }), { state: 0, hosts: { db1: 2 } })
    for (const playbook of [
      'absent.yml',
      '../x.yml',
      '/etc/x.yml',
      'a/../../x.yml',
      '--x.yml',
      'inventory',
    ]) {
      t.equal((await exed.post('/playbook', { targets: ['web1'], playbook })).status, 400, playbook)
    }
    fleet.role('listed', [])
    t.strictSame((await exed.get('/playbooks')).body, ['apps/my site.yml'])
    t.ok((await exed.get('/roles')).body.includes('listed'), 'a new role is listed')
  })

  await t.test('Windows hosts get the win_ modules', async (t) => {
    for (const name of ['win_ping', 'win_shell', 'win_service', 'setup']) {
      fleet.write(
        `playbooks/collections/ansible_collections/ansible/windows/plugins/action/${name}.py`,
        STAND_IN_FOR_WINDOWS,
      )
    }
    const file = fleet.write(
      'host_vars/db1.json',
      JSON.stringify({ ansible_shell_type: 'powershell', calls: fleet.path('calls') }),
    )
    t.teardown(() => rmSync(file))
    const get = async (path, query) => (await exed.get(path, { target: 'db1', ...query })).body.db1
    t.strictSame(await get('/ping'), { status: 1 })
    t.hasStrict(await get('/execute', { cmd: 'echo {{ x }}' }), { status: 3, rtc: 2, stdout: 'out' })
    await get('/service', { name: 'W3SVC', state: 0, enabled: 1 })
    t.strictSame((await get('/facter', { filter: '*_b' })).facts, { ansible_b: 2 })
    t.strictSame(
      fleet
        .read('calls')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
      [
        ['ansible.windows.win_ping', {}],
        ['ansible.windows.win_shell', { _raw_params: 'echo {{ x }}' }],
        ['ansible.windows.win_service', { name: 'W3SVC', state: 'started', start_mode: 'auto' }],
        ['ansible.windows.setup', {}],
      ],
    )
  })

  await t.test('vault, by a password script; a missing or wrong password is named', async (t) => {
    const script = fleet.write('vault-password', '#!/bin/sh\necho right\n', 0o755)
    const vault = (...args) =>
      mustRun(['ansible-vault', ...args, '--vault-password-file', script], { env: fleet.env })
    const whole = fleet.write('group_vars/db/secret.yml', 'whole: from a file')
    t.teardown(() => rmSync(fleet.path('group_vars/db'), { recursive: true }))
    const [inline] = await Promise.all([
      vault('encrypt_string', '--name', 'inline', 'from a value'),
      vault('encrypt', whole),
    ])
    fleet.write('group_vars/db/plain.yml', inline)
    fleet.role('opened', [{ copy: { dest: '~/opened', content: '{{ whole }}, {{ inline }}' } }])
    const body = { targets: ['db1'], role: 'opened' }

    t.match(await exed.run('/deploy', body), { state: 2, error: /no vault secrets/ })
    const keyed = await fleet.start('up', { ansible: { vault_password_file: 'vault-password' } })
    t.strictSame(
      [(await keyed.run('/deploy', body)).error, fleet.read('db1/opened')],
      ['', 'from a file, from a value'],
    )
    fleet.write('vault-password', 'wrong')
    t.match((await keyed.get('/ping', { target: 'db1' })).body.db1, { status: 3, msg: /Decryption failed/ })
  })
}
