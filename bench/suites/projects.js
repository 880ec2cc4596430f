import assert from 'node:assert/strict'
import { cpSync } from 'node:fs'
import { Fleet, waitFor } from '../../packages/testkit/dist/index.js'
import { LOCAL_HOSTS, play, Repository, said } from '../../test/support/repository.js'
import { clientOf, megabytesOf, raceOfTimes, report, round, treeOf } from '../measure.js'

const IDLE = 20
const ROLES = 100

export default async function projects({ teardown }) {
  const fleet = await Fleet.create({ local: true })
  teardown(() => fleet.close())
  const roleFiles = Array.from({ length: ROLES * 10 }, (_, index) => [
    `roles/role${index % ROLES}/tasks/part${index}.yml`,
    `- debug: {msg: ${index}}\n`,
  ])
  const origin = await Repository.create(fleet, 'origin', {
    ...LOCAL_HOSTS,
    ...Object.fromEntries(roleFiles),
    'site.yml': play({ debug: { msg: 'at {{ now().timestamp() }}' } }),
  })
  cpSync(origin.url, fleet.path('plain'), { recursive: true, filter: (path) => !path.endsWith('/.git') })
  await starts(fleet, origin)
  await idleness(fleet, origin)
}

/** Until Ansible runs the first step. */
async function starts(fleet, origin) {
  const exed = await fleet.start('up', {
    'project.git': { repository: origin.url },
    'project.plain': { workdir: 'plain' },
    'project.checkout': { workdir: origin.url },
  })
  const call = clientOf(exed)
  const startIn = (project) => async () => {
    const sent = Date.now()
    const job = await call('/playbook?wait=60', { project, targets: ['web1'], playbook: 'site.yml' })
    assert.equal(job.commit, project === 'plain' ? undefined : origin.first)
    return said(job).slice('at '.length) * 1000 - sent
  }
  const names = ['plain', 'git', 'checkout']
  const times = await raceOfTimes(41, Object.fromEntries(names.map((name) => [name, startIn(name)])))
  const compare = (what, ms, atMost) =>
    report(`a job's start ${what}, against a plain directory`, ms / times.plain, 'times', {
      atMost,
      detail: `${round(ms)} ms against ${round(times.plain)} ms`,
    })
  compare('on a repository', times.git, 1.2)
  compare('on a checkout', times.checkout)
  await exed.child.stop()
}

async function idleness(fleet, origin) {
  const names = Array.from({ length: IDLE }, (_, index) => `p${index}`)
  const sections = names.map((name) => [`project.${name}`, { repository: origin.url, idle_timeout: 1 }])
  const bare = await fleet.start('up', { runner: { data_dir: 'bare' } })
  const full = await fleet.start('up', { runner: { data_dir: 'full' }, ...Object.fromEntries(sections) })
  const [callBare, callFull] = [bare, full].map(clientOf)
  await Promise.all([callBare('/targets'), callFull('/targets')])
  const added = async (what) => {
    await waitFor('the projects to be idle', () => treeOf(full).length <= treeOf(bare).length, 120)
    const megabytes = megabytesOf(treeOf(full)) - megabytesOf(treeOf(bare))
    report(`memory added by ${IDLE} git projects, ${what}`, megabytes, 'MB', { atMost: 30 })
  }
  await waitFor(
    'the fetches',
    async () => (await callFull('/projects')).slice(1).every(({ commit }) => commit),
    120,
  )
  await added('never used')

  // Both servers do the same work, so that the projects are all that differs.
  fleet.write('playbooks/site.yml', fleet.read('plain/site.yml'))
  const request = { targets: ['web1'], playbook: 'site.yml' }
  for (const project of names) {
    assert.equal((await callFull('/playbook?wait=60', { ...request, project })).phase, 'done')
    assert.equal((await callBare('/playbook?wait=60', request)).phase, 'done')
  }
  await added('idle after a job')
}
