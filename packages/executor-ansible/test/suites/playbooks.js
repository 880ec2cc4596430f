import { readdirSync, renameSync, rmSync } from 'node:fs'
import { steps } from '../variants.js'

const say = (msg, more) => ({ name: 'say', debug: { msg }, ...more })
const said = (job, host = 'web1') => job.return_data[host].findLast(({ status }) => status).result.msg
const only = (host) => ({ when: `inventory_hostname == '${host}'` })

/** What /playbook adds to Ansible's own results: its hosts, warnings, retries and limits. */
export async function playbooks(t, { fleet, exed }) {
  const inventory = fleet.read('inventory')
  const listed = inventory.replace('down\n', '')
  fleet.write('inventory', listed)
  const body = (plays, more) => {
    fleet.write('playbooks/case.yml', JSON.stringify(plays))
    return { targets: ['all'], playbook: 'case.yml', ...more }
  }
  const run = (plays, more) => exed.run('/playbook', body(plays, more))
  const retry = (job, more, server = exed) => server.run(`/jobs/${job.jid}/retry`, more)
  const guarded = [
    { name: 'guard', hosts: 'localhost', tasks: [{ assert: { that: 'false', fail_msg: 'not today' } }] },
    { hosts: 'web', tasks: [{ copy: { dest: '~/guarded', content: '' } }] },
  ]
  const making = (tasks) => [
    { hosts: 'web1', tasks: [{ add_host: { name: 'new', groups: 'made,db', ansible_host: 'web2' } }] },
    { name: 'for the made', hosts: 'made', tasks },
  ]

  await t.test('with "all", a guard on the controller stops the run', async (t) => {
    const job = await run(guarded)
    t.hasStrict(job, { phase: 'failed', error: '1 of 4 hosts failed', unfinished: ['web1', 'web2'] })
    t.strictSame(job.hosts, { localhost: 3, web1: 2, web2: 2, db1: 2 }, 'the controller is among its hosts')
    t.equal(job.return_data.localhost.at(-1).msg, 'not today')
    t.notOk(fleet.has('web1/guarded'), 'the play after the guard did not run')
    t.equal((await exed.get('/jobs', { host: 'localhost' })).body[0], job.jid, 'it is found by that host')

    const again = await retry(job)
    t.strictSame(
      [again.targets, again.hosts.localhost],
      [['web1', 'web2', 'localhost'], 3],
      'a retry is guarded too',
    )
    await Promise.all([job, again].map(({ jid }) => exed.call('DELETE', `/jobs/${jid}`)))
    t.strictSame(
      (await exed.get('/jobs', { host: 'localhost' })).body,
      [],
      'deleting leaves nothing in the index',
    )
  })

  await t.test('other targets are a limit, in which the controller may be named', async (t) => {
    for (const targets of [['web1', 'localhost'], ['web1:localhost'], ['localhost']])
      t.hasStrict(await run(guarded, { targets }), { phase: 'failed', hosts: { localhost: 3 } }, `${targets}`)
    const alone = await run([{ hosts: 'all:localhost', tasks: [say('x')] }], { targets: ['localhost'] })
    t.strictSame(
      [alone.hosts, alone.warnings],
      [{ localhost: 1 }, []],
      'alone, it brings no other host with it',
    )
    t.strictSame((await run([{ hosts: 'all', tasks: [say('x')] }], { targets: ['localhost'] })).hosts, {
      localhost: 2,
    })
    t.equal(
      (await exed.post('/deploy', { targets: ['localhost'], role: 'x' })).status,
      404,
      'only for a playbook',
    )

    const job = await run(guarded, { targets: ['web1'] })
    t.strictSame(
      [job.phase, job.warnings],
      ['done', ['the play "guard" was left out: none of its hosts is among the targets']],
    )
  })

  await t.test('ansible_limit is what the caller gave, and never a template', async (t) => {
    const showing = [{ hosts: 'web1', tasks: [say('{{ ansible_limit | default("no limit") }}')] }]
    const trap = `web1,{{ lookup('pipe' ~ '', 'touch ${fleet.path('evaluated')}') }}`
    for (const [targets, limit] of [
      [['all'], 'no limit'],
      [['web:!web2'], 'web:!web2'],
      [['web', 'db'], 'web,db'],
      [['web:!web1', 'web1'], 'web2,web1'],
      [[trap], 'web1'],
    ]) {
      t.equal(said(await run(showing, { targets })), limit, `${targets}`)
    }
    t.notOk(fleet.has('evaluated'), 'the lookup was not evaluated')
  })

  await t.test('hosts that the playbook makes run, and count', async (t) => {
    const job = await run(making([{ name: 'where', shell: 'echo $FLEET_HOST; exit 1' }]))
    t.hasStrict(job, { phase: 'failed', targets: ['web1', 'web2', 'db1'], hosts: { web1: 5, new: 3 } })
    t.equal(job.return_data.new.at(-1).result.stdout, 'web2')
    t.match(await exed.post(`/jobs/${job.jid}/retry`), { status: 409, body: { message: /new was made by/ } })
    t.equal((await retry(job, { hosts: 'all' })).hosts.new, 3, 'a retry on all hosts makes it again')
    t.equal(
      (await run(making([say('x')]), { targets: ['web1', 'db'] })).hosts.new,
      1,
      'a limit may select it',
    )
    t.match(await run(making([say('x')]), { targets: ['web'] }), {
      warnings: [/"for the made" was left out/],
    })
  })

  await t.test('a step on the controller, or on a host that was made, is stopped', async (t) => {
    for (const [host, gated, plays] of [
      ['new', 'web2', (cmd) => making([{ shell: cmd }])],
      ['localhost', 'here', (cmd) => [{ hosts: 'localhost', tasks: [{ shell: `FLEET_HOST=here; ${cmd}` }] }]],
    ]) {
      const gate = fleet.gate(host)
      const jid = await exed.submit('/playbook', body(plays(gate.cmd)))
      await gate.reached(gated)
      await exed.post(`/jobs/${jid}/cancel`)
      const job = await exed.ended(jid)
      t.strictSame([job.hosts[host], job.return_data[host].at(-1).stopped], [3, 'confirmed'], host)
      t.notOk(gate.isRunning(gated), 'it has ended')
    }
  })

  await t.test(
    'a host that came after the job was accepted is left alone, and one that went fails',
    async (t) => {
      t.teardown(() => fleet.write('inventory', listed))
      const gate = fleet.gate('holder')
      fleet.role('holder', [{ shell: gate.cmd }])
      await exed.submit('/deploy', { targets: ['web1'], role: 'holder' })
      const later = `printf '[web]\\nlater\\n' >> ${fleet.path('inventory')}`
      const plays = [
        { hosts: 'localhost', tasks: [{ shell: later }] },
        { hosts: 'web', tasks: [say('x')] },
      ]
      const queued = (targets) => exed.submit('/playbook', body(plays, { targets, on_conflict: 'queue' }))
      const jids = [await queued(['all']), await queued(['web'])]
      await gate.reached()
      fleet.write('inventory', listed.replace('web2', 'newcomer'))
      gate.open()
      for (const jid of jids) {
        const job = await exed.ended(jid)
        t.strictSame([job.hosts.web1, job.hosts.newcomer, job.hosts.later], [1, undefined, undefined])
        t.equal(job.return_data.web2.at(-1).msg, 'web2 is no longer in the inventory', 'the host that went')
      }
      t.match((await exed.job(jids[0])).warnings, [
        'left out, because the job was accepted without them: newcomer',
      ])
    },
  )

  await t.test('a confined token always has a limit, and the controller only by name', async (t) => {
    const { auth } = fleet.conf
    const tokens = {}
    for (const [name, hosts] of Object.entries({ fleet: 'all', both: 'all,localhost' }))
      tokens[name] = await fleet.token(name, 'operator', '--hosts', hosts)
    const admin = await fleet.token('admin', 'admin')
    const server = await fleet.start()
    fleet.conf.auth = auth
    const plays = [{ hosts: 'localhost', tasks: [say('x')] }, ...making([say('x')])]
    const hostsFor = async (token) =>
      Object.keys((await server.as(token).run('/playbook', body(plays))).hosts).toSorted()
    t.strictSame(await hostsFor(tokens.fleet), ['db1', 'web1', 'web2'])
    t.strictSame(await hostsFor(tokens.both), ['db1', 'localhost', 'web1', 'web2'])
    const confined = server.as(tokens.fleet)
    t.equal((await confined.post('/playbook', body(plays, { targets: ['localhost'] }))).status, 403)
    const { jid } = await server.as(admin).run('/playbook', body(plays))
    t.equal(
      (await confined.get(`/jobs/${jid}`)).status,
      404,
      'it does not see a job that went beyond its hosts',
    )
    await server.child.stop()
  })

  await t.test('a playbook that chooses to do nothing is done', async (t) => {
    fleet.role('once', [say('x', { run_once: true })])
    fleet.role('nothing', [])
    const deploy = (role) => exed.run('/deploy', { targets: ['web'], role })
    t.hasStrict(await deploy('once'), { phase: 'done', hosts: { web1: 1, web2: 2 } })
    t.hasStrict(await deploy('nothing'), { phase: 'done', hosts: { web1: 2, web2: 2 } })

    fleet.write('playbooks/more.yml', JSON.stringify([say('x', { tags: ['inside'] })]))
    const plays = [
      { hosts: 'db', tasks: [say('x', { tags: ['elsewhere'] })] },
      {
        hosts: 'web',
        tasks: [say('x', { tags: ['both', 'skipped'] }), { meta: 'end_play', tags: ['meta'] }],
      },
    ]
    for (const more of [{ tags: 'elsewhere' }, { tags: 'both', skip_tags: 'skipped' }, { tags: 'meta' }])
      t.equal((await run(plays, { targets: ['web'], ...more })).phase, 'done', JSON.stringify(more))
    t.match(await run(plays, { tags: 'both,typo' }), { phase: 'failed', error: 'no task has the tag "typo"' })
    const unread = [{ hosts: 'web', tasks: [{ include_tasks: 'more.yml', when: false, tags: ['always'] }] }]
    t.match(await run(unread, { tags: 'inside' }), {
      phase: 'done',
      warnings: [/no task that the run came to/],
    })
  })

  await t.test('a retry takes the hosts that failed or were cut short, and no others', async (t) => {
    const failing = { fail: {}, ...only('web1') }
    for (const [what, plays, undone] of [
      ['one failure', [{ hosts: 'web', tasks: [failing, say('x')] }], ['web1']],
      [
        'any_errors_fatal',
        [{ hosts: 'web', any_errors_fatal: true, tasks: [failing, say('x')] }],
        ['web1', 'web2'],
      ],
      [
        'max_fail_percentage',
        [{ hosts: 'web', max_fail_percentage: 10, tasks: [failing, say('x')] }],
        ['web1', 'web2'],
      ],
      ['a batch', [{ hosts: 'web', serial: 1, tasks: [failing] }], ['web1', 'web2']],
      [
        'a later play',
        [
          { hosts: 'web1', tasks: [failing] },
          { hosts: '{{ "web2" }}', tasks: [] },
        ],
        ['web1', 'web2'],
      ],
    ]) {
      const job = await run(plays)
      t.strictSame([job.hosts.web1, job.hosts.db1, job.error], [3, 2, '1 of 3 hosts failed'], what)
      const jid = await exed.submit(`/jobs/${job.jid}/retry`)
      t.strictSame((await exed.ended(jid)).targets, undone, `the retry after ${what}`)
    }
  })

  await t.test('a rescued failure says so, and a label stands for its item', async (t) => {
    const loop = {
      name: 'users',
      command: 'test {{ user.name }} = ann',
      loop: [
        { name: 'ann', password: 'hunter2' },
        { name: 'bob', password: 'hunter2' },
      ],
      loop_control: { loop_var: 'user', label: '{{ user.name }}', extended: true },
    }
    const job = await run([
      { hosts: 'web1', tasks: [{ block: [loop], rescue: [{ name: 'again', fail: {} }] }] },
    ])
    const [first, second] = job.return_data.web1.filter(({ status }) => status === 3)
    t.strictSame([first.rescued, second.rescued], [true, undefined])
    t.match(first, { msg: /non-zero/i, result: { results: [{ user: 'ann' }, { user: 'bob' }] } })
    t.notMatch(JSON.stringify(job), 'hunter2')
  })

  await t.test('stats and warnings are kept, without secrets', async (t) => {
    fleet.write(
      'playbooks/library/warner.py',
      '#!/usr/bin/python\nfrom ansible.module_utils.basic import AnsibleModule\nm = AnsibleModule({"text": {}})\nm.warn(m.params["text"])\nm.exit_json()\n',
    )
    const token = 'a-secret-that-is-long-enough-to-be-cut-in-two'.repeat(2)
    const tasks = [
      { set_stats: { data: { count: 1, token: '{{ token }}' } } },
      { set_stats: { data: { name: '{{ inventory_hostname }}' }, per_host: true } },
      { warner: { text: 'the token is {{ token }}' } },
    ]
    const job = await run([{ hosts: 'web1', tasks }], { secret_vars: { token } })
    t.strictSame([job.stats, job.host_stats], [{ count: 1, token: '********' }, { web1: { name: 'web1' } }])
    t.strictSame(job.warnings, ['the token is ********'])
  })

  await t.test('start_at_task, force_handlers, forks and verbosity', async (t) => {
    const tasks = [
      { name: 'first', fail: {} },
      say('{{ ansible_forks }} {{ ansible_verbosity }}', { changed_when: true, notify: 'handle' }),
      { name: 'last', fail: {} },
    ]
    const plays = [{ hosts: 'web1', tasks, handlers: [{ name: 'handle', ping: {} }] }]
    const job = await run(plays, { start_at_task: 'say', force_handlers: true, forks: 3, verbosity: 4 })
    t.strictSame(steps(job), [
      ['say', 5],
      ['last', 3],
      ['handle', 1],
    ])
    t.equal(job.return_data.web1[2].result.msg, '3 4')
    t.match(await run(plays, { start_at_task: 'typo' }), {
      phase: 'failed',
      error: /No matching task "typo"/,
    })
    t.equal((await exed.post('/playbook', body(plays, { start_at_task: '{{ 1 }}' }))).status, 400)
  })

  await t.test("a caller's text may be compared in a conditional, and is never evaluated", async (t) => {
    const trap = `lookup('pipe', 'touch ${fleet.path('evaluated')}')`
    const extra_vars = {
      env: 'prod',
      quoted: `x' or ${trap} or 'x`,
      bare: trap,
      open: '{',
      rest: `{ ${trap} }}`,
      encoded: Buffer.from(`{{ ${trap} }}`).toString('base64'),
    }
    const tasks = [
      {
        set_fact: { copied: '{{ env }}', met: '{{ open }}{{ rest }}', decoded: '{{ encoded | b64decode }}' },
      },
      say('x', { name: 'equal', when: "'{{ env }}' == 'prod' and \"a-{{ copied }}\" == 'a-prod'" }),
      say('x', { name: 'unequal', when: "'{{ env }}' == 'test'" }),
      say('x', { name: 'quoted', when: "'{{ quoted }}' == 'prod'" }),
      say('x', { name: 'bare', when: '{{ bare }}', ignore_errors: true }),
      say(['{{ met }}', '{{ decoded }}']),
    ]
    const job = await run([{ hosts: 'web1', tasks }], { extra_vars })
    t.strictSame(steps(job).slice(1, 5), [
      ['equal', 1],
      ['unequal', 2],
      ['quoted', 2],
      ['bare', 3],
    ])
    t.strictSame(said(job), [`{{ ${trap} }}`, `{{ ${trap} }}`])
    t.notOk(fleet.has('evaluated'), 'no lookup was evaluated')
  })

  await t.test('a number arrives as Ansible reads it from the same JSON', async (t) => {
    const numbers = '{"a": 2.0, "b": 1.10, "c": 12345678901234567890, "d": [1e3, 7], "e": 1e-07}'
    const request = body([{ hosts: 'web1', tasks: [say('= {{ [a, b, c, d, e, pin == 4.50] | to_json }}')] }])
    const text = JSON.stringify(request).replace(
      /}$/,
      `, "extra_vars": ${numbers}, "secret_vars": {"pin": 4.50}}`,
    )
    const job = await exed.run('/playbook', text)
    t.equal(said(job), '= [2.0, 1.1, 12345678901234567890, [1000.0, 7], 1e-07, true]')
    t.match(job.warnings, [
      /^extra_vars.b is 1.10, .* 1.1;/,
      /^extra_vars.d.0 is 1e3/,
      /^secret_vars.pin is a number/,
    ])
    t.equal(job.warnings.length, 3, 'the other numbers get no warning')
    t.equal(said(await retry(job, { hosts: 'all' })), said(job), 'also in a retry')
  })

  await t.test("none of EXEd's settings reach a step on the controller", async (t) => {
    const tasks = [
      { command: 'ansible localhost -m ping' },
      { name: 'env', shell: "env | grep -E '^(ANSIBLE|EXED|TMPDIR|SSH_ASKPASS)' | sort" },
    ]
    const job = await run([{ hosts: 'localhost', tasks }])
    t.equal(job.error, '')
    t.match(
      job.return_data.localhost.at(-1).result.stdout,
      new RegExp(`^EXED_STEP=\\w+\nTMPDIR=${fleet.path('tmp')}$`),
    )
  })

  await t.test('names with blanks, commas and colons are hosts like any other', async (t) => {
    t.teardown(() => fleet.write('inventory', listed))
    const names = ['vm (1)', 'a,b', 'c:d', '!é', 'web']
    const hosts = Object.fromEntries(
      [...names, 'node01.x', 'node02.x'].map((name) => [name, { ansible_host: 'db1' }]),
    )
    fleet.write('inventory', JSON.stringify({ odd: { hosts }, web: { hosts: { web1: null } } }))
    fleet.role('pinging', [{ ping: {} }])
    const job = await exed.run('/deploy', { targets: ['odd'], role: 'pinging' })
    t.strictSame([job.error, names.map((name) => job.hosts[name])], ['', [1, 1, 1, 1, 1]])

    for (const [target, warning] of [
      ['web', /"web" is both a host and a group; in "web" it is the host/],
      ['web1:!wbe2', /"wbe2" matches no host/],
      ['node0[1:3].x', /\[1:3\] is not a range/],
    ]) {
      t.match((await exed.run('/ping', { targets: [target] })).warnings, [warning], target)
    }
    const { headers } = await exed.get('/ping', { target: 'web1,wé' })
    t.match(JSON.parse(headers['exed-warnings']), [/"wé" matches no host/], 'a GET has them in a header')
  })

  await t.test('log_path gets the usual text, also after it was rotated', async (t) => {
    const config = fleet.read('ansible.cfg')
    t.teardown(() => fleet.write('ansible.cfg', config))
    fleet.write('ansible.cfg', config.replace('\n', '\nlog_path = ansible.log\n'))
    await run([{ name: 'logged', hosts: 'web1', tasks: [say('one')] }])
    t.match(fleet.read('ansible.log'), /PLAY \[logged\][^]*TASK \[say\][^]*"msg": "one"[^]*web1 +: ok=1/)
    renameSync(fleet.path('ansible.log'), fleet.path('ansible.log.1'))
    await run([{ hosts: 'web1', tasks: [say('two')] }])
    t.match(fleet.read('ansible.log'), /"msg": "two"/)
  })

  await t.test('runs leave nothing in the temporary directory', async (t) => {
    // A module that is stopped on its host, here the controller, has no time to remove its payload.
    const strays = readdirSync(fleet.path('tmp')).filter((name) => !/^exed-run-|_payload_/.test(name))
    t.strictSame(strays, [])
  })

  rmSync(fleet.path('playbooks/case.yml'))
  fleet.write('inventory', inventory)
}
