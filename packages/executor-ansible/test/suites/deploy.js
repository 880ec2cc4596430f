import { userInfo } from 'node:os'
import { steps } from '../variants.js'

export async function deploy(t, { fleet, exed }) {
  const run = (role, more) => exed.run('/deploy', { targets: ['web1'], role, ...more })

  await t.test('verdicts are those of Ansible', async (t) => {
    const only = (host) => ({ when: `inventory_hostname == '${host}'` })
    fleet.role(
      'mixed',
      [
        {
          name: 'change {{ 1 + 1 }}',
          debug: { msg: 'x' },
          changed_when: true,
          notify: 'handle',
          ...only('web1'),
        },
        { name: 'ignored', fail: { msg: 'no matter' }, ignore_errors: true },
        {
          block: [{ name: 'risky', fail: { msg: 'caught' } }],
          rescue: [{ name: 'rescue', debug: { msg: 'x' } }],
        },
        { name: 'loop', assert: { that: 'item < 2', fail_msg: 'too big' }, loop: [1, 2], ...only('db1') },
        { name: 'reach', ping: {}, ...only('down') },
      ],
      [{ name: 'handle', debug: { msg: 'x' } }],
    )
    const job = await run('mixed', { targets: ['all'] })
    t.strictSame(job.hosts, { web1: 5, web2: 1, db1: 3, down: 4 })
    t.match(job, { state: 2, phase: 'failed', error: '2 of 4 hosts failed' })
    t.strictSame(steps(job), [
      ['change 2', 5],
      ['ignored', 3],
      ['risky', 3],
      ['rescue', 1],
      ['loop', 2],
      ['reach', 2],
      ['handle', 1],
    ])
    t.strictSame(
      job.return_data.web1.slice(0, 4).map(({ status }) => status),
      [0, 0, 5, 0],
      'the play and each step are announced',
    )
    t.match(job.return_data.web1[4], { ignored: true, msg: 'no matter', return_data: 'no matter' })
    t.match(job.return_data.db1.at(-1), { msg: /too big/, result: { results: [{ item: 1 }, { item: 2 }] } })
  })

  await t.test('variables arrive as data, with their types', async (t) => {
    const values = {
      text: '{{ 7 * 7 }}',
      list: '[1, 2]',
      digits: '0755',
      word: 'no',
      number: 1.5,
      whole: 3,
      flag: false,
      none: null,
      deep: { 'a key': ['{% if %}', '😀'] },
    }
    fleet.role('echo', [
      {
        debug: {
          msg: Object.fromEntries(
            Object.keys(values).map((key) => [key, `{{ v_${key} | to_json | b64encode }}`]),
          ),
        },
      },
    ])
    const job = await run('echo', {
      extra_vars: Object.fromEntries(Object.entries(values).map(([key, value]) => [`v_${key}`, value])),
    })
    const seen = Object.entries(job.return_data.web1.at(-1).result.msg).map(([key, text]) => [
      key,
      JSON.parse(Buffer.from(text, 'base64')),
    ])
    t.strictSame(Object.fromEntries(seen), values)
  })

  await t.test('partial, check and diff', async (t) => {
    const dest = fleet.write('page', 'old\n')
    fleet.role('tagged', [
      { name: 'always', debug: { msg: 'x' }, tags: ['always'] },
      { name: 'write', copy: { dest, content: 'new\n' }, tags: ['a'] },
      { name: 'other', fail: {}, tags: ['b'] },
    ])
    const job = await run('tagged', { partial: 'a', check: true, diff: true })
    t.strictSame(steps(job), [
      ['always', 1],
      ['write', 5],
    ])
    t.match(job.return_data.web1.at(-1).result.diff, [{ before: 'old\n', after: 'new\n' }])
    t.equal(fleet.read('page'), 'old\n')
  })

  await t.test("become is the default for a role's tasks, which can still opt out", async (t) => {
    fleet.role('who', [{ command: 'id -un' }, { command: 'id -un', become: false }])
    const results = (await run('who', { become_user: 'nobody' })).return_data.web1.filter(
      ({ status }) => status,
    )
    t.strictSame(
      results.map(({ result }) => result.stdout),
      ['nobody', userInfo().username],
    )
  })

  await t.test("the caller's mistake is a failure with a reason", async (t) => {
    fleet.write('playbooks/roles/broken/tasks/main.yml', '- name: [unclosed\n  password: hunter2')
    fleet.write('outside/tasks/main.yml', '- debug: {}')
    fleet.role('late', [{ debug: {} }, { include_role: { name: 'absent' } }])
    for (const [role, error, more] of [
      ['broken', /YAML.*broken\/tasks\/main.yml/],
      ['tagged', /no task has the tag "typo"/, { partial: ['typo'] }],
    ]) {
      const job = await run(role, more)
      t.match(job, { state: 2, error, hosts: { web1: 3 } }, role)
      t.match(job.return_data.web1.at(-1), { status: 3, msg: error })
      t.notMatch(job.error, 'hunter2')
    }
    for (const role of ['absent', 'outside']) {
      const refusal = { status: 400, body: { message: `role "${role}" was not found` } }
      t.match(await exed.post('/deploy', { targets: ['web1'], role }), refusal, 'or a refusal')
    }
    t.match(await run('late'), { state: 2, hosts: { web1: 3 } })
  })

  await t.test("the operator's own _deploy.yml", async (t) => {
    const original = fleet.read('playbooks/_deploy.yml')
    t.teardown(() => fleet.write('playbooks/_deploy.yml', original))
    const playing = (play) => {
      fleet.write(
        'playbooks/_deploy.yml',
        JSON.stringify([{ hosts: '{{ _targets }}', tasks: [{ debug: {} }], ...play }]),
      )
      return run('any')
    }
    t.match(await playing({ hosts: 'nobody' }), {
      state: 0,
      hosts: { web1: 2 },
      warnings: [/the play "nobody" was left out/, /Could not match.*nobody/],
    })
    t.match(await playing({ vars_prompt: [{ name: 'version' }] }), {
      state: 2,
      error: /prompts for "version"/,
    })
    const tasks = [{ pause: { prompt: 'Go on?' } }, { command: 'cat' }]
    t.match(
      await playing({ tasks, vars_prompt: [{ name: 'v', default: '1' }] }),
      { state: 0 },
      'nothing waits for input',
    )
  })

  await t.test("runs share nothing, and an edit to a role's module is seen", async (t) => {
    fleet.role('own', [
      { own_module: {} },
      { debug: { msg: '{{ kept | default("fresh") }}' } },
      { set_fact: { kept: 'stale' } },
    ])
    for (const version of ['one', 'two']) {
      fleet.write(
        'playbooks/roles/own/library/own_module.py',
        `#!/usr/bin/python\nfrom ansible.module_utils.basic import AnsibleModule\nAnsibleModule({}).exit_json(version="${version}")\n`,
      )
      const results = (await run('own')).return_data.web1
        .filter(({ status }) => status)
        .map(({ result }) => result)
      t.match(results, [{ version }, { msg: 'fresh' }])
    }
  })
}
