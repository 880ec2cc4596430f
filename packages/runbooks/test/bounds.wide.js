// Files and values that would hold a process up for minutes, or for ever.
import { mkdirSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs'
import { stampOf } from '@exed/core/files'
import { Fleet, mustRun, waitFor } from '@exed/testkit'
import t from 'tap'
import { LOCAL_HOSTS, saying } from '../../../test/support/repository.js'
import { writeRunbook } from '../../../test/support/runbooks.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
const BACKTRACKING = '^([a-z0-9]+-?)+$'
const ENDLESS = `release-${'0123456789'.repeat(4)}.1`
fleet.write(
  'modules/tag.mjs',
  `import { defineTask, Type } from '@exed/core'
export default defineTask({
  name: 'tag', type: 'tag', description: 'Takes a tag', async run() {},
  options: Type.Object({ tag: Type.String({ pattern: '${BACKTRACKING}' }) }),
})`,
)
for (const [path, text] of Object.entries(LOCAL_HOSTS)) fleet.write(`other/${path}`, text)
fleet.conf['project.other'] = { workdir: fleet.path('other'), environment_file: 'env' }
fleet.write('other/env', '')
const api = await fleet.start('api')

const PING = { name: 'a', operate: 'ping', request: { targets: ['web1'] } }
const STEPS = `steps: [${JSON.stringify(PING)}]\n`
const errorOf = async (name) => (await api.get(`/runbooks/${name}`)).body.error
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
async function answerTo(schema, value) {
  writeRunbook(fleet, 'asks', { inputs: { v: schema }, steps: [PING] })
  const { status, body } = await api.post('/runbook', { runbook: 'asks', inputs: { v: value } })
  return status < 300 ? 'accepted' : `${status} ${body.message}`
}

await t.test('a pattern that would take for ever refuses its value, wherever it stands', async (t) => {
  t.equal(
    await answerTo({ pattern: BACKTRACKING }, ENDLESS),
    `400 inputs.v is refused: checking it against the pattern ${BACKTRACKING} takes more than 0.5 s`,
  )
  for (const [schema, value] of [
    [{ patternProperties: { [BACKTRACKING]: { type: 'string' } } }, { [ENDLESS]: 1 }],
    [{ propertyNames: { pattern: BACKTRACKING } }, { [ENDLESS]: 1 }],
    [{ format: 'url' }, `http://${'a:'.repeat(400_000)} `],
  ])
    t.match(await answerTo(schema, value), /^400 inputs.v is refused: checking it against its schema takes/)
  t.match(
    await answerTo({ pattern: BACKTRACKING, default: ENDLESS }, 'a'),
    /line 5: the default of v is refused/,
  )

  t.match(
    (await api.post('/ping', { targets: ['['.repeat(900_000)] })).body.message,
    'more than 500 wildcards',
  )
  const task = { tasktype: 'tag', taskopts: { tag: ENDLESS }, targets: ['web1'] }
  t.match((await api.post('/task', task)).body.message, /^taskopts is refused: checking it/)
})

await t.test('lookarounds and backreferences mean what they always did', async (t) => {
  const schema = { pattern: String.raw`^(?!latest)(\w+)-\1(?<!0)$` }
  t.equal(await answerTo(schema, 'ab-ab'), 'accepted')
  for (const value of ['ab-cd', 'latest-latest', 'a0-a0'])
    t.match(await answerTo(schema, value), '400 inputs.v must be a string that matches')
})

await t.test('what is no file, or too much of one, is listed with its cause', async (t) => {
  symlinkSync('/dev/zero', fleet.path('runbooks/zero.yml'))
  symlinkSync('loop.yml', fleet.path('runbooks/loop.yml'))
  await mustRun(['mkfifo', fleet.path('runbooks/pipe.yml')])
  mkdirSync(fleet.path('runbooks/folder.yml'))
  const doubling = times(40, (at) => `x-${at + 1}: &a${at + 1} [*a${at}, *a${at}]\n`).join('')
  const texts = {
    large: `${STEPS}#${'x'.repeat(2 ** 20)}`,
    itself: `${STEPS}x-a: &a [*a]`,
    merged: `${STEPS}x-a: &a {b: {<<: *a}}`,
    doubling: `x-0: &a0 x\n${doubling}${STEPS}`,
    deep: `x-a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`,
    values: `x-a: &a [${times(1000, () => 1).join()}]\ninputs: {v: {default: [${times(101, () => '*a').join()}]}}\n${STEPS}`,
  }
  for (const [name, text] of Object.entries(texts)) fleet.write(`runbooks/${name}.yml`, text)
  rmSync(fleet.path('runbooks/asks.yml'))
  t.strictSame(
    (await api.get('/runbooks')).body.map(({ error }) => error.replace('runbooks/', '')),
    [
      'deep.yml, line 1: it is nested more than 100 levels deep',
      'doubling.yml, line 18: written out, its aliases come to more than 4 MiB',
      'folder.yml: it is a directory, not a file',
      'itself.yml, line 2: *a stands within its own anchor, and so has no end',
      'large.yml: it is over 1 MiB',
      'loop.yml: it cannot be read (ELOOP)',
      'merged.yml, line 2: *a stands within its own anchor, and so has no end',
      'pipe.yml: it is a named pipe, not a file',
      'values.yml, line 2: it has more than 100000 values',
      'zero.yml: it is a device, not a file',
    ],
  )
  rmSync(fleet.path('runbooks'), { recursive: true })
})

await t.test('a map of 20,000 keys and a hundred steps that share anchors are read', async (t) => {
  const keys = times(20_000, (at) => `  k${at}: ${at}\n`).join('')
  const steps = times(100, (at) => `  - {<<: *ping, name: s${at}, request: {targets: *web}}\n`).join('')
  fleet.write(
    'runbooks/wide.yml',
    `x-keys:\n${keys}x-web: &web [web1]\nx-ping: &ping {operate: ping}\nsteps:\n${steps}`,
  )
  t.strictSame(
    (await api.get('/runbooks/wide')).body.steps,
    times(100, (at) => ({ ...PING, name: `s${at}` })),
  )
})

await t.test('the next request sees a runbook or playbook that was edited, added or removed', async (t) => {
  const steps = [{ name: 'a', operate: 'playbook', request: { targets: ['web1'], playbook: 'late.yml' } }]
  writeRunbook(fleet, 'plays', { description: 'old', steps })
  utimesSync(fleet.path('runbooks/plays.yml'), 1, 1)
  t.match(await errorOf('plays'), 'the playbook "late.yml" was not found')
  fleet.write('playbooks/late.yml', saying('a'))
  t.equal(await errorOf('plays'), undefined)
  t.ok((await api.get('/playbooks')).body.includes('late.yml'))
  // From then on, they are known by their times alone.
  await waitFor('the files to age', () => stampOf(statSync(fleet.path('playbooks/late.yml'))))
  await Promise.all([api.get('/playbooks'), errorOf('plays')])
  // Each has the size and the time of the one before.
  for (const description of ['one', 'two', 'six']) {
    writeRunbook(fleet, 'plays', { description, steps })
    utimesSync(fleet.path('runbooks/plays.yml'), 1, 1)
    t.equal((await api.get('/runbooks/plays')).body.description, description)
  }
  fleet.write('playbooks/late.yml', 'a: 1')
  t.notOk((await api.get('/playbooks')).body.includes('late.yml'))
  rmSync(fleet.path('playbooks/late.yml'))
  t.match(await errorOf('plays'), 'the playbook "late.yml" was not found')
  rmSync(fleet.path('runbooks/plays.yml'))
  t.strictSame(
    (await api.get('/runbooks')).body.map(({ name }) => name),
    ['wide'],
  )
})

await t.test("neither do a project's other files hold the API up", async (t) => {
  const inOther = async (path) => (await api.get(path, { project: 'other' })).body
  fleet.write('other/playbooks/site.yml', saying('a'))
  fleet.write('other/playbooks/blank.yml', `-${'\n'.repeat(900_000)}`)
  symlinkSync('/dev/zero', fleet.path('other/playbooks/zero.yml'))
  await mustRun(['mkfifo', fleet.path('other/playbooks/_deploy.yml')])
  for (const index of times(12, String)) symlinkSync('.', fleet.path(`other/playbooks/up${index}`))
  t.strictSame(await inOther('/playbooks'), ['site.yml'])
  t.equal((await api.post('/deploy', { project: 'other', role: 'a', targets: ['web1'] })).status, 201)

  for (const [file, cause] of [
    ['inventory', /inventory is a named pipe, not a file/],
    ['ansible.cfg', /ansible.cfg is a named pipe, not a file/],
    ['env', /environment_file \S+env: it is a named pipe, not a file/],
  ]) {
    rmSync(fleet.path(`other/${file}`), { force: true })
    await mustRun(['mkfifo', fleet.path(`other/${file}`)])
    t.match((await inOther('/target')).message, cause)
  }
  t.strictSame((await api.get('/target', { pattern: 'web1' })).body, ['web1'])
})

await t.test('nor do more files than anyone writes', async (t) => {
  for (const index of times(10_000, String)) fleet.write(`runbooks/${index}`, '')
  t.hasStrict((await api.get('/runbooks')).body, {
    code: 'project_unavailable',
    message: 'its runbooks cannot be listed: runbooks/ has more than 10000 files',
  })
  // Links multiply them.
  rmSync(fleet.path('inventory'))
  mkdirSync(fleet.path('inventory'))
  for (const name of ['a', 'b']) symlinkSync('../runbooks', fleet.path(`inventory/${name}`))
  t.match((await api.get('/target')).body.message, /inventory has more than 20000 files under it/)
})
