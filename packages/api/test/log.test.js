// The log and the host's page, of real runs.
import { text } from 'node:stream/consumers'
import { createToken } from '@exed/access'
import { Fleet, mustRun, waitFor } from '@exed/testkit'
import t from 'tap'
import { play } from '../../../test/support/repository.js'
import { lines } from '../../../test/support/scripted.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const holder = async (name, role, limits) =>
  exed.as(await createToken(fleet.path('tokens.json'), { name, role, ...limits }))
const log = async (jid, query) => (await exed.get(`/jobs/${jid}/log`, query)).body

const SECRET = 'hunter22-of-some-length'
fleet.write(
  'playbooks/site.yml',
  play(
    { name: 'gather', setup: { gather_subset: '!all' }, environment: { KEY: 'of-the-environment' } },
    { name: 'set', set_fact: { chosen: 'not-a-fact' } },
    {
      name: 'wait',
      stat: { path: fleet.path('go') },
      register: 'go',
      until: 'go.stat.exists',
      retries: 999,
      delay: 1,
    },
    {
      name: 'say',
      debug: { msg: '\x1b[2J\nPLAY [forged]' },
      loop: ['{{ key }}'],
      changed_when: "inventory_hostname == 'web1'",
    },
    { name: 'hide', debug: { msg: '{{ item }}' }, loop: ['not-to-be-seen'], no_log: true },
    { name: 'break', fail: { msg: 'broken' }, when: "inventory_hostname == 'web2'" },
  ),
)
const jid = await exed.submit('/playbook', {
  targets: ['web'],
  playbook: 'site.yml',
  secret_vars: { key: SECRET },
})

await t.test('a reader sees retries while they happen, and classic readers see none', async (t) => {
  const classic = await exed.open('GET', `/jobs/${jid}?follow=1`)
  const reader = (await exed.open('GET', `/jobs/${jid}/log?follow=1`)).setEncoding('utf8')
  let live = ''
  const ended = new Promise((resolve) => reader.on('data', (piece) => (live += piece)).on('end', resolve))
  t.teardown(() => void fleet.write('go', ''))
  await waitFor('a retry', () => /attempts left/.test(live))
  // From 2.21 Ansible leaves out the attempt that comes next.
  const minor = Number(/core 2\.(\d+)/.exec(await mustRun(['ansible', '--version']))[1])
  t.match(live, new RegExp(`TASK \\[wait\\]\n.*retrying {2}\\(${minor < 21 ? 999 : 998} attempts left\\)`))
  t.equal(reader.headers['content-type'], 'text/plain; charset=utf-8')
  t.match(
    await log(jid),
    /0 of 2 hosts.*waiting for web\[1-2\]: wait\n\n.*running\n$/,
    'without follow it ends',
  )
  t.equal((await exed.get('/hosts/web1')).body.held_by, jid)
  fleet.write('go', '')
  await ended
  const fromSay = (whole) => whole.slice(whole.indexOf('TASK [hide]'), whole.indexOf('TASK [break]'))
  t.equal(fromSay(live), fromSay(await log(jid)))
  t.match(
    live,
    /FAILURES\n {2}web2 {2}failed {2}at break\n {4}broken\n\n1 changed, 1 failed; failed: 1 of 2 hosts failed\n$/,
  )

  const entries = lines(await text(classic))
    .slice(1)
    .flatMap(Object.values)
  t.strictSame(
    entries.filter(({ name, state }) => !name || !(state >= 0)),
    [],
  )
  t.notMatch((await exed.get(`/jobs/${jid}/events`)).body, 'event: note')
  t.match((await exed.get(`/jobs/${jid}/events`, { notes: 1 })).body, /event: note\n.*"kind":"retry"/)
})

await t.test("secrets stay out of it, and a host's text stays text", async (t) => {
  const notes = (await exed.get(`/jobs/${jid}/events`, { notes: 1 })).body
  for (const shown of [await log(jid), await log(jid, { verbose: 1 }), notes])
    t.notMatch(shown, /hunter22|not-to-be-seen/)
  t.match(await log(jid), '  web1  changed  (item=********)\n    \\u001b[2J\n    PLAY [forged]\n')
  t.match(await log(jid, { color: 1 }), '\x1b[31mfailed\x1b[0m')
  t.notMatch(await log(jid), '\x1b')
})

await t.test('it can be cut down to hosts, changes or failures', async (t) => {
  const steps = async (query) => (await log(jid, query)).match(/(?<=^TASK \[).*(?=\])/gm)
  t.strictSame(await steps({ only: 'failed' }), ['break'])
  t.strictSame(await steps({ only: 'changed' }), ['say'])
  t.strictSame(await steps({ only: 'changed', host: 'web2' }), null)
  t.notMatch(await log(jid, { host: 'web:!web2' }), /web2|web\[|broken/)
  t.match(await log(jid, { host: 'db' }), /none of its hosts, web\[1-2\], matches/)
  for (const query of [{ only: 'ok' }, { host: ',' }])
    t.equal((await exed.get(`/jobs/${jid}/log`, query)).status, 400)
  t.equal((await (await holder('one', 'viewer', { hosts: 'web1' })).get(`/jobs/${jid}/log`)).status, 404)
})

await t.test('commands and tasks have one too', async (t) => {
  const command = await exed.run('/execute', { targets: ['web'], cmd: 'echo same' })
  t.equal(await log(command.jid), 'web[1-2]  ok\n    same\n\n2 ok; done\n')
  const module = await exed.run('/module', {
    targets: ['web2'],
    module: 'setup',
    args: { gather_subset: '!all' },
  })
  t.match(await log(module.jid), 'ansible_system: Linux')
  await exed.call('DELETE', `/jobs/${module.jid}`)
  const taskopts = { restart_cmd: '[ $EXED_HOST = web1 ] || { echo no unit >&2; exit 5; }', batch: 1 }
  const task = await exed.run('/tasks', { targets: ['web'], tasktype: 'rolling-restart', taskopts })
  t.match(
    await log(task.jid),
    /^BATCH 1 OF 2\n[^]*BATCH 2 OF 2\n[^]*FAILURES\n {2}web2 {2}failed \(exit 5\) {2}at restart\n.*no unit/,
  )
})

await t.test("a host's page has its facts, and its own result in each job", async (t) => {
  const { body } = await exed.get('/hosts/web1')
  t.match(body, {
    name: 'web1',
    groups: ['web'],
    facts: { ansible_system: 'Linux' },
    facts_at: Number,
    held_by: null,
  })
  t.notMatch(JSON.stringify(body.facts), /of-the-environment|not-a-fact/)
  t.hasStrict(body.history.at(-1), { jid, operate: 'playbook', status: 5, check: false })
  t.strictSame(
    (await exed.get('/hosts/web2')).body.history.map(({ operate, status }) => [operate, status]),
    [
      ['task', 3],
      ['execute', 5],
      ['playbook', 3],
    ],
  )

  const { facts_at, history } = (await exed.get('/hosts/db1')).body
  t.strictSame([facts_at, history], [null, []])
  await exed.get('/facter', { target: 'db1', filter: 'ansible_system' })
  await exed.get('/facter', { target: 'db1', filter: 'ansible_python_version' })
  t.strictSame(
    Object.keys((await exed.get('/hosts/db1')).body.facts).filter((name) => name.startsWith('ansible')),
    ['ansible_system', 'ansible_python_version'],
  )

  t.match(await exed.get('/hosts/wbe1'), { status: 404, body: { code: 'no_such_host', message: /"web1"/ } })
  const confined = await holder('confined', 'viewer', { hosts: 'web1' })
  t.equal((await confined.get('/hosts/web2')).status, 404)
  t.strictSame(
    (await confined.get('/hosts/web1')).body.history,
    [],
    'jobs on other hosts too do not exist for it',
  )
})

await t.test('facts are masked and bounded', async (t) => {
  fleet.write('facts.d/small.fact', JSON.stringify({ key: SECRET }))
  fleet.write(
    'playbooks/facts.yml',
    play({ setup: { gather_subset: '!all', fact_path: fleet.path('facts.d') } }),
  )
  async function facts() {
    await exed.run('/playbook', { targets: ['db1'], playbook: 'facts.yml', secret_vars: { key: SECRET } })
    return (await exed.get('/hosts/db1')).body.facts
  }
  t.strictSame((await facts()).ansible_local, { small: { key: '********' } })
  fleet.write('facts.d/large.fact', JSON.stringify({ text: 'x'.repeat(70_000) }))
  const { ansible_local, ansible_system } = await facts()
  t.strictSame([ansible_local, ansible_system], [undefined, 'Linux'])
})
