import { text } from 'node:stream/consumers'
import { waitFor } from '@exed/testkit'

const say = (name) => ({ name, debug: { msg: name } })
const ranOn = (job, name) =>
  Object.keys(job.return_data)
    .filter((host) => job.return_data[host].some((entry) => entry.name === name && entry.status === 1))
    .toSorted()

/** Playbooks that add hosts to the inventory and read it again, and slices that start at a task. */
export async function lateHosts(t, { fleet }) {
  const { auth } = fleet.conf
  const inventory = fleet.write('growing/inventory', '')
  const LISTED =
    '[web]\nweb1\nweb2\n[db]\ndb1\n[all:vars]\nansible_connection=local\nansible_python_interpreter=/usr/bin/python3\n'
  const tokens = [
    await fleet.token('owner', 'admin'),
    await fleet.token('of-web', 'operator', '--hosts', 'web?'),
  ]
  const server = await fleet.start('up', { ansible: { workdir: fleet.path('growing') } })
  fleet.conf.auth = auth
  const [exed, confined] = tokens.map((token) => server.as(token))
  const ADDED = '[web]\nweb3\nother\n[db]\ndb2\n'

  /** `first` is a command before the hosts are added. `before` and `after` are around the refresh. */
  function growing({ first = 'true', before = 'true', after = 'true', ...request } = {}) {
    fleet.write('growing/inventory', LISTED)
    const shell = (cmd) => ({ shell: cmd, delegate_to: 'localhost', run_once: true })
    const grow = `${first}; grep -q web3 ${inventory} || printf '${ADDED}' >> ${inventory}; ${before}`
    const plays = [
      { hosts: 'all', tasks: [shell(grow), { meta: 'refresh_inventory' }, shell(after)] },
      { hosts: 'all', tasks: [say('configure')] },
    ]
    fleet.write('growing/grow.yml', JSON.stringify(plays.map((play) => ({ gather_facts: false, ...play }))))
    return { playbook: 'grow.yml', targets: ['all'], ...request }
  }
  const holding = (host, gate, more) => {
    fleet.write(
      'growing/hold.yml',
      JSON.stringify([{ hosts: host, gather_facts: false, tasks: [{ shell: gate.cmd }] }]),
    )
    return { playbook: 'hold.yml', targets: [host], ...more }
  }
  const gateAt = (name) => {
    const gate = fleet.gate(name)
    return { ...gate, cmd: `EXED_HOST=web1; ${gate.cmd}` }
  }

  await t.test(
    'a playbook that reads the inventory again reaches the new hosts of its targets',
    async (t) => {
      const whole = await exed.run('/playbook', growing())
      t.strictSame(ranOn(whole, 'configure'), ['db1', 'db2', 'other', 'web1', 'web2', 'web3'])
      t.strictSame([whole.phase, whole.warnings], ['done', []])
      const some = await exed.run('/playbook', growing({ targets: ['web', '!web2'] }))
      t.strictSame(ranOn(some, 'configure'), ['other', 'web1', 'web3'])
      const sliced = await exed.run('/playbook', growing({ targets: ['web'], slices: 2 }))
      t.strictSame(ranOn(sliced, 'configure'), ['other', 'web1', 'web2', 'web3'])
      t.equal(sliced.return_data.web3.filter(({ status }) => status).length, 1, 'in one slice only')
    },
  )

  await t.test("but none beyond its caller's hosts", async (t) => {
    const gate = gateAt('followed')
    const own = await confined.submit('/playbook', growing({ targets: ['web'], first: gate.cmd }))
    const stream = await confined.open('GET', `/jobs/${own}/events`)
    await gate.reached()
    gate.open()
    t.match(await text(stream), /"host":"web3"[^]*event: end/, 'its stream goes on with the new host')
    const job = await confined.ended(own)
    t.strictSame(ranOn(job, 'configure'), ['web1', 'web2', 'web3'])
    t.strictSame(job.warnings, ['new hosts beyond "web?" were left out'])
    const { jid } = await exed.run('/playbook', growing({ targets: ['web1', 'web:!web2'], after: 'false' }))
    growing()
    const retried = await confined.run(`/jobs/${jid}/retry`, { hosts: 'all' })
    t.strictSame(ranOn(retried, 'configure'), ['web1', 'web3'], "nor in a retry of another's job")
  })

  await t.test('it may remove them again', async (t) => {
    const request = growing({ targets: ['web'] })
    const [grow, configure] = JSON.parse(fleet.read('growing/grow.yml'))
    const remove = {
      ...grow,
      tasks: [{ ...grow.tasks[0], shell: `printf '${LISTED}' > ${inventory}` }, grow.tasks[1]],
    }
    fleet.write(
      'growing/grow.yml',
      JSON.stringify([grow, configure, remove, { ...configure, tasks: [say('rest')] }]),
    )
    const jid = await confined.submit('/playbook', request)
    const job = await exed.ended(jid)
    t.strictSame(
      [ranOn(job, 'configure'), ranOn(job, 'rest')],
      [
        ['web1', 'web2', 'web3'],
        ['web1', 'web2'],
      ],
    )
    t.strictSame(job.warnings, ['new hosts beyond "web?" were left out'])
  })

  await t.test('an applied plan reaches those that it adds, and none that others have added', async (t) => {
    const plan = await exed.run('/playbook', growing({ targets: ['web'], check: true }))
    fleet.write('growing/inventory', `${LISTED}[web]\nunplanned\n`)
    const job = await exed.run(`/jobs/${plan.jid}/apply`, {})
    t.strictSame(ranOn(job, 'configure'), ['other', 'web1', 'web2', 'web3'])
    t.strictSame(job.warnings, ['left out, because the job was accepted without them: unplanned'])
  })

  await t.test('it holds them until it ends, ahead of a job that has not begun', async (t) => {
    const [before, after] = [gateAt('before-refresh'), gateAt('after-refresh')]
    const jid = await exed.submit(
      '/playbook',
      growing({ targets: ['web'], before: before.cmd, after: after.cmd }),
    )
    await before.reached()
    fleet.write(
      'growing/say.yml',
      JSON.stringify([{ hosts: 'all', gather_facts: false, tasks: [say('later')] }]),
    )
    const later = { playbook: 'say.yml', targets: ['web1', 'web3'] }
    const behind = await exed.submit('/playbook', { ...later, on_conflict: 'queue' })
    before.open()
    await after.reached()
    t.hasStrict((await exed.post('/playbook', { ...later, targets: ['other'] })).body, {
      code: 'host_conflict',
      jid,
    })
    after.open()
    t.strictSame(ranOn(await exed.ended(jid), 'configure'), ['other', 'web1', 'web2', 'web3'])
    t.strictSame(ranOn(await exed.ended(behind), 'later'), ['web1', 'web3'])
    t.equal((await exed.run('/playbook', { ...later, targets: ['other'] })).phase, 'done')
  })

  await t.test('one that another job is working on fails, and a retry takes it', async (t) => {
    const [before, busy] = [gateAt('before-conflict'), gateAt('busy')]
    const jid = await exed.submit('/playbook', growing({ targets: ['web'], before: before.cmd }))
    await before.reached()
    const holder = await exed.submit('/playbook', holding('web3', busy))
    await busy.reached()
    before.open()
    const job = await exed.ended(jid)
    t.strictSame([job.error, ranOn(job, 'configure')], ['1 of 4 hosts failed', ['other', 'web1', 'web2']])
    t.match(job.return_data.web3, [{ status: 3, msg: `job ${holder} holds it` }])
    busy.open()
    await waitFor('the holder to end', async () => (await exed.job(holder)).state === 0)
    t.strictSame(ranOn(await exed.run(`/jobs/${jid}/retry`, {}), 'configure'), ['web3'])
  })

  await t.test(
    "a runbook's playbook does too, and the run names a step that has missed new hosts",
    async (t) => {
      const steps = [
        { name: 'grow', operate: 'playbook', request: growing({ targets: ['web'] }) },
        { name: 'check', operate: 'execute', request: { targets: ['web'], cmd: 'true' } },
      ]
      fleet.write('growing/runbooks/grow.yml', JSON.stringify({ steps }))
      const run = await exed.run('/runbook', { runbook: 'grow' })
      t.strictSame(ranOn(await exed.job(run.steps[0].jid), 'configure'), ['other', 'web1', 'web2', 'web3'])
      t.strictSame(run.warnings, [
        'the step check: left out, because the job was accepted without them: 2 hosts that its targets select now',
      ])
    },
  )

  await t.test("slices start at a task although some have no host in that task's play", async (t) => {
    fleet.write('growing/inventory', LISTED)
    const plays = [
      { hosts: 'all', tasks: [say('first')] },
      { hosts: 'db', tasks: [say('second'), say('third')] },
      { hosts: 'all', tasks: [say('last')] },
    ]
    fleet.write('growing/start.yml', JSON.stringify(plays.map((play) => ({ gather_facts: false, ...play }))))
    const from = (start_at_task) =>
      exed.run('/playbook', { playbook: 'start.yml', targets: ['all'], slices: 2, start_at_task })
    const job = await from('thi*')
    t.strictSame(
      [job.phase, ...['first', 'second', 'third', 'last'].map((name) => ranOn(job, name))],
      ['done', [], [], ['db1'], ['db1', 'web1', 'web2']],
    )
    t.match((await from('nowhere')).error, /No matching task "nowhere"/)
  })
  await server.child.stop()
}
