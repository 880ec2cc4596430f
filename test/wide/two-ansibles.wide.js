import { join } from 'node:path'
import t from 'tap'
import { Fleet } from '../../packages/testkit/dist/index.js'
import { environmentOf, NEWEST } from '../../scripts/setup/ansible-releases.js'
import { LOCAL_HOSTS, said, saying } from '../support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const files = { ...LOCAL_HOSTS, 'site.yml': saying('is {{ ansible_version.full }}') }
for (const [path, text] of Object.entries(files)) fleet.write(`site/${path}`, text)
const releases = ['2.15', NEWEST]
for (const release of releases)
  fleet.conf[`project.on-${release}`] = { workdir: 'site', ansible_path: join(environmentOf(release), 'bin') }
fleet.conf['project.mistyped'] = { workdir: 'site', ansible_path: fleet.path('no-venv/bin') }
const exed = await fleet.start()
const request = (project) => ({ project, targets: ['web1'], playbook: 'site.yml' })

await t.test('projects run different releases of Ansible at once', async (t) => {
  const jobs = await Promise.all(releases.map((release) => exed.run('/playbook', request(`on-${release}`))))
  for (const [index, release] of releases.entries()) t.match(said(jobs[index]), `is ${release}.`)
})

await t.test('a path that has no Ansible is an error, and no other Ansible stands in', async (t) => {
  t.match(await exed.post('/playbook', request('mistyped')), {
    status: 503,
    body: { message: /ansible_path.*no-venv/ },
  })
})
