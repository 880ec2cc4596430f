import { chmodSync } from 'node:fs'
import { Fleet } from '@exed/testkit'
import t from 'tap'
import { LOCAL_HOSTS, Repository } from '../../../test/support/repository.js'
import { writeRunbook } from '../../../test/support/runbooks.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
const bookWith = (input) => ({
  inputs: { pick: input },
  steps: [{ name: 'a', operate: 'ping', request: { targets: ['web1'] } }],
})
const tagged = JSON.stringify(bookWith({ choices: { tags: 'v*' } }))
const repository = await Repository.create(fleet, 'repository', {
  ...LOCAL_HOSTS,
  'runbooks/book.yml': tagged,
})
for (const tag of ['v1.9', 'v1.10', 'v1.10-rc1', 'nightly']) await repository.git('tag', tag)
for (const [path, text] of Object.entries(LOCAL_HOSTS)) fleet.write(`boxed/${path}`, text)
const token = await fleet.token('admin', 'admin')
const server = await fleet.start('api', {
  ansible: { environment_file: fleet.write('environment', 'REGION=north\nAPI_TOKEN=t0ps3cret-t0ken\n') },
  'project.git': { repository: repository.url },
  'project.checkout': { workdir: repository.url },
  'project.boxed': { workdir: fleet.path('boxed'), sandbox: true },
})
const api = server.as(token)
const shown = async (project = 'default') => (await api.get('/runbooks/book', { project })).body.inputs.pick
const verdict = async (pick, project) => {
  const { status, body } = await api.post('/preview', {
    operate: 'runbook',
    request: { runbook: 'book', project, inputs: { pick } },
  })
  return `${status} ${body.message ?? ''}`
}
function program(text, home = '.') {
  chmodSync(fleet.write(`${home}/list`, `#!/bin/sh\n${text}\n`), 0o755)
  fleet.write(`${home}/runbooks/book.yml`, JSON.stringify(bookWith({ choices: { program: 'list' } })))
}

await t.test('tags, the newest first, as the repository has them now', async (t) => {
  for (const project of ['git', 'checkout'])
    t.strictSame((await shown(project)).enum, ['v1.10', 'v1.10-rc1', 'v1.9'], project)
  await repository.git('tag', 'v2.0')
  await repository.git('tag', '-d', 'v1.9')
  t.strictSame([await verdict('v2.0', 'git'), await verdict('v2.0', 'checkout')], ['200 ', '200 '])
  for (const tag of ['v1.9', 'nightly'])
    t.match(await verdict(tag, 'git'), /^400 inputs.pick must be one of its choices/)
  t.equal(await repository.whileDown(() => verdict('v2.0', 'git')), '200 ')
})

await t.test('a file, however it was saved', async (t) => {
  for (const [file, content] of [
    ['a.txt', Buffer.from('\ufeff1.10\r\n\r\ncafé \r\n', 'utf16le')],
    ['a.yml', '---\n- 1.10\n- café\n'],
    ['a.JSON', '\ufeff["1.10", "café"]'],
  ]) {
    fleet.write(file, content)
    writeRunbook(fleet, 'book', bookWith({ type: 'array', choices: { file } }))
    t.strictSame((await shown()).items.enum, ['1.10', 'café'], file)
  }
  t.strictSame([await verdict(['café']), (await verdict(['café', 'tea'])).slice(0, 3)], ['200 ', '400'])
  fleet.write('a.JSON', '{"a": 1}')
  t.equal((await shown()).choices_error, 'file a.JSON: it is not a list of texts')
  t.match(await verdict(['a']), /^503 the choices of the input pick cannot be had: file a.JSON/)
})

await t.test("a program has the project's environment, and gives none of its secrets away", async (t) => {
  program(`touch ran; echo "$REGION-1"; echo "$REGION-2"`)
  t.strictSame([(await api.get('/runbooks')).body[0].inputs.pick.enum, fleet.has('ran')], [undefined, false])
  t.strictSame((await shown()).enum, ['north-1', 'north-2'])
  for (const [text, why] of [
    ['echo $API_TOKEN', /one has a credential/],
    ['echo "no login with $API_TOKEN" >&2; exit 3', /it exited with 3: no login with \*+$/],
    ['yes', /printed more than 1048576 bytes/],
    ['sleep 60', /did not finish within 10 s/],
  ]) {
    program(text)
    t.match((await shown()).choices_error, why)
  }
  chmodSync(fleet.path('list'), 0o644)
  t.match(await verdict('a'), /^503 .* is not executable/)
})

await t.test('in a sandbox it sees no more than a playbook does', async (t) => {
  program(`test -e ${fleet.path('environment')} && echo sees || echo blind`, 'boxed')
  t.strictSame((await shown('boxed')).enum, ['blind'])
})
