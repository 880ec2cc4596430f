// Requirements that follow a branch.
import { once } from 'node:events'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { Fleet, waitFor } from '@exed/testkit'
import t from 'tap'
import { LOCAL_HOSTS, Repository, said } from '../../../test/support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
const saying = (msg, dependencies = []) => ({
  'tasks/main.yml': JSON.stringify([{ debug: { msg } }]),
  'meta/main.yml': JSON.stringify({ galaxy_info: {}, dependencies }),
})
const from = ({ name, url }, version) => ({ name, src: `git+file://${url}`, version })
const base = await Repository.create(fleet, 'base', saying('base 1'))
const motd = await Repository.create(fleet, 'motd', saying('motd 1', [from(base)]))
const origin = await Repository.create(fleet, 'origin', {
  ...LOCAL_HOSTS,
  'requirements.yml': JSON.stringify([from(motd, 'main')]),
})

const archived = await Repository.create(fleet, 'archived', saying('archive 1'))
const pack = () => archived.git('archive', '--prefix=role/', '-o', fleet.path('main.tar.gz'), 'main')
const web = createServer((_request, response) => response.end(readFileSync(fleet.path('main.tar.gz'))))
await once(web.listen(0, '127.0.0.1'), 'listening')
t.teardown(() => void web.close())
await pack()
const archive = { name: 'archived', src: `http://127.0.0.1:${web.address().port}/archive/main.tar.gz` }

const workdirs = { often: [from(base, 'main')], archive: [archive] }
for (const [workdir, wanted] of Object.entries(workdirs)) {
  for (const [path, text] of Object.entries(LOCAL_HOSTS)) fleet.write(`${workdir}/${path}`, text)
  fleet.write(`${workdir}/requirements.yml`, JSON.stringify(wanted))
}
Object.assign(fleet.conf, {
  'project.git': { repository: origin.url, sync_interval: 0 },
  'project.often': { workdir: 'often', sync_interval: 0.2 },
  'project.archive': { workdir: 'archive' },
})
const [api] = await Promise.all([fleet.start('api', { runner: { data_dir: 'api' } }), fleet.start('worker')])
const deploy = (project, role) => api.run('/deploy', { project, targets: ['web1'], role })
const sync = (project) => api.post(`/projects/${project}/sync`)
/** The worker hears of a sync a moment later. */
const comesToSay = (text, project, role) =>
  waitFor(text, async () => said(await deploy(project, role)) === text)

await t.test('a sync brings the next commit of a role, or of its dependency, to a worker too', async (t) => {
  t.equal(said(await deploy('git', 'motd')), 'motd 1')
  const installations = () =>
    readdirSync(fleet.path('api/requirements')).filter((name) => /^[\da-f-]+$/.test(name))
  const before = installations()
  t.equal((await sync('git')).status, 200)
  t.strictSame(installations(), before, 'nothing is installed while nothing has moved')

  for (const [role, files] of [
    [motd, saying('motd 2', [from(base)])],
    [base, saying('base 2')],
  ]) {
    await role.commit(files)
    t.equal((await sync('git')).status, 200)
    await t.resolves(comesToSay(`${role.name} 2`, 'git', role.name))
  }
})

await t.test('so does sync_interval, and a role whose repository is down stays in use', async (t) => {
  t.equal(said(await deploy('often', 'base')), 'base 2')
  await base.commit(saying('base 3'))
  await comesToSay('base 3', 'often', 'base')
  await base.whileDown(async () => {
    const why = /base cannot be asked for changes/
    t.match(await sync('often'), { status: 503, body: { message: why } })
    const job = await deploy('often', 'base')
    t.match([said(job), job.warnings], ['base 3', [why]])
  })
  t.equal((await sync('often')).status, 200)
})

await t.test("a sync downloads a branch's archive again", async (t) => {
  t.equal(said(await deploy('archive', 'archived')), 'archive 1')
  await archived.commit(saying('archive 2'))
  await pack()
  t.equal((await sync('archive')).status, 200)
  await t.resolves(comesToSay('archive 2', 'archive', 'archived'))
})

await t.test('a role that has only the pointer of an LFS file is refused by name', async (t) => {
  await base.useLfs()
  await base.commit({ 'files/app.bin': 'lost', 'docs/logo.bin': 'not needed' })
  rmSync(`${base.url}/.git/lfs/objects`, { recursive: true })
  t.match((await sync('often')).body.message, 'roles/base/files/app.bin is in Git LFS')
})
