// The commands of docs/from-awx.md, on a real sshd.
import { readFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import { dirname } from 'node:path'
import { EXED, Fleet, freePort, Server, waitFor } from '@exed/testkit'
import t from 'tap'
import { Reader } from '../../../test/support/reader.js'
import { play, Repository } from '../../../test/support/repository.js'
import {
  credential,
  gitProject,
  inventory,
  key,
  keyOf,
  MACHINE,
  question,
  schedule,
  team,
  template,
} from '../../../test/support/awx-export.js'

const fleet = await Fleet.create({ web: 1 })
t.teardown(() => fleet.close())
const repository = await Repository.create(fleet, 'site', {
  'ansible.cfg': fleet.read('ansible.cfg'),
  'deploy.yml': play({ copy: { dest: fleet.path('version'), content: '{{ version }}' } }),
})
const [site, production] = [gitProject('Site', repository.url), inventory('Production', ['web1'])]
const login = credential('Fleet SSH', MACHINE, { username: userInfo().username, ssh_key_data: '$encrypted$' })
const related = {
  credentials: [key(login)],
  survey_spec: { spec: [question('version', 'text', { required: true })] },
  schedules: [
    schedule('Nightly', keyOf('job_template', 'Deploy Web'), 'DTSTART:20260101T000000Z RRULE:FREQ=YEARLY', {
      extra_data: { version: 'v0' },
    }),
  ],
}
const deploy = template('Deploy Web', {
  playbook: 'deploy.yml',
  project: key(site),
  inventory: key(production),
  survey_enabled: true,
  related,
})
const awx = {
  teams: [team('Operators')],
  credentials: [login],
  projects: [site],
  inventory: [production],
  job_templates: [deploy],
}
fleet.write('home/.ssh/fleet', fleet.read(fleet.sshd.key))

const port = await freePort()
const env = {
  HOME: fleet.path('home'),
  PATH: `${dirname(EXED)}:${process.env.PATH}`,
  EXED_API_LISTEN_PORT: `${port}`,
  EXED_URL: `http://127.0.0.1:${port}`,
}
let server
async function serve(reader, command) {
  server = await new Server(fleet.spawn(command.split(' '), { cwd: reader.cwd, env: reader.env })).ready()
}
async function onceListed(reader, command) {
  await waitFor('the schedule', async () => (await server.as(reader.token).get('/schedules')).body.length > 0)
  return reader.run(command)
}
const reader = new Reader(fleet, fleet.path('home'), env, [
  [/^awx export/, () => void fleet.write('home/export.json', JSON.stringify(awx))],
  [/^exed up/, serve],
  [/^exed schedules list/, onceListed],
])
reader.substitutes.set('16808', `${port}`)

await t.test('from-awx.md', async (t) => {
  await reader.follow(t, readFileSync(new URL('../../../docs/from-awx.md', import.meta.url), 'utf8'))
  t.equal(await waitFor("the pipeline's job", () => fleet.read('version')), 'v1.2')
  t.match((await server.as(reader.token).get('/schedules')).body, [{ paused: false }])
})
