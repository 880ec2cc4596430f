import { readdirSync } from 'node:fs'
import { Fleet, mustRun } from '@exed/testkit'
import t from 'tap'
import { LOCAL_HOSTS, Repository, said } from '../../../test/support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const says = (msg) => JSON.stringify([{ debug: { msg } }])
const roleFiles = (msg) => ({ 'tasks/main.yml': says(msg), 'meta/main.yml': 'galaxy_info: {}\n' })

const role = await Repository.create(fleet, 'motd', roleFiles('motd 1'))
await role.git('tag', 'v1')
await role.commit(roleFiles('motd 2'))
await role.git('tag', 'v2')
const collection = await Repository.create(fleet, 'tools', {
  'galaxy.yml': 'namespace: acme\nname: tools\nversion: 1.0.0\nreadme: README.md\nauthors: [Acme]\n',
  'README.md': '',
  'roles/banner/tasks/main.yml': says('from the collection'),
})
async function pack(into, msg) {
  for (const [path, text] of Object.entries(roleFiles(msg))) fleet.write(`source/packed/${path}`, text)
  await mustRun(['tar', '-czf', fleet.write(into, ''), '-C', fleet.path('source'), 'packed'])
}

const wanting = (version) => `roles:
  - {name: motd, src: 'git+file://${role.url}', version: ${version}}
  - {name: packed, src: vendor/packed.tar.gz}
collections:
  - {name: 'file://${collection.url}', type: git}
`
await pack('origin/vendor/packed.tar.gz', 'from the archive')
const origin = await Repository.create(fleet, 'origin', { ...LOCAL_HOSTS, 'requirements.yml': wanting('v1') })
await mustRun(['git', 'clone', '-q', origin.url, fleet.path('plain')])
const exed = await fleet.start('up', {
  runner: { data_dir: 'data' },
  'project.git': { repository: origin.url },
  'project.plain': { workdir: 'plain' },
})
const deploy = (project, name) => exed.run('/deploy', { project, targets: ['web1'], role: name })
const installed = () => readdirSync(fleet.path('data/requirements')).filter((name) => /^\w+$/.test(name))
const errorOf = async (project) =>
  (await exed.get('/projects')).body.find(({ name }) => name === project).error

await t.test(
  'roles and collections are installed once, for all projects that ask for the same',
  async (t) => {
    t.equal(said(await deploy('git', 'motd')), 'motd 1')
    t.equal(said(await deploy('git', 'acme.tools.banner')), 'from the collection')
    await role.whileDown(async () => t.equal(said(await deploy('plain', 'packed')), 'from the archive'))
    t.equal(installed().length, 1)
    t.strictSame((await exed.get('/roles', { project: 'plain' })).body, ['motd', 'packed'])
    t.equal(
      await mustRun(['git', '-C', fleet.path('plain'), 'status', '--short']),
      '',
      'not into the project',
    )
    t.equal((await exed.post('/deploy', { targets: ['web1'], role: 'motd' })).status, 400, 'nor for another')
  },
)

await t.test('a commit whose requirements fail is not used, and the next good one is', async (t) => {
  await origin.commit({ 'requirements.yml': wanting('v9') })
  const why = /requirements.yml cannot be installed: .*v9/
  t.match(await exed.post('/projects/git/sync'), { status: 503, body: { message: why } })
  t.match(await deploy('git', 'motd'), { phase: 'done', commit: origin.first, warnings: [why] })
  await origin.commit({ 'requirements.yml': wanting('v2') })
  t.equal((await exed.post('/projects/git/sync')).status, 200)
  t.equal(said(await deploy('git', 'motd')), 'motd 2')
})

await t.test('a workdir keeps the last good ones, and sees an archive change', async (t) => {
  fleet.write('plain/requirements.yml', 'roles:\n  - {name: motd, src: [\n')
  const job = await deploy('plain', 'motd')
  t.match([said(job), job.warnings], ['motd 1', [/requirements.yml cannot be installed/]])
  t.match(await errorOf('plain'), /requirements.yml cannot be installed/)

  fleet.write('plain/requirements.yml', wanting('v1'))
  await pack('plain/vendor/packed.tar.gz', 'from a new archive')
  t.equal(said(await deploy('plain', 'packed')), 'from a new archive')
  t.equal(await errorOf('plain'), null)
})
