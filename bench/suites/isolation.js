import assert from 'node:assert/strict'
import { text } from 'node:stream/consumers'
import { Fleet, Relay } from '../../packages/testkit/dist/index.js'
import { portOf, startDialling } from '../../test/support/dial-out.js'
import { scripted, scriptedFleet } from '../../test/support/scripted.js'
import { clientOf, race, report, round, timed } from '../measure.js'
import { ANSIBLES, Site } from '../site.js'

const DISTANCE_MS = 60

/** What a sandbox costs, and a worker that dials out. */
export default async function isolation(context) {
  const site = await Site.create(context, 0, ANSIBLES.newest)
  await site.server.child.stop()
  const { dir, sshd } = site.fleet
  const control = { ANSIBLE_SSH_CONTROL_PATH_DIR: '~/.ansible/cp' }
  const fleet = await Fleet.create({ local: true })
  context.teardown(() => fleet.close())
  const project = { workdir: dir, sshkey: sshd.key }
  fleet.env = { ...site.env, ...control, HOME: fleet.path('home') }
  fleet.conf = {
    runner: { concurrency: undefined },
    'project.plain': project,
    'project.sandboxed': { ...project, sandbox: true, sandbox_env: Object.keys(control) },
  }
  const { call, dial } = await serve(context, fleet, 'up', 'plain')
  await dial()

  const role = (more) => async () => {
    const job = await call('/playbook?wait=300', {
      targets: ['web'],
      playbook: 'site.yml',
      extra_vars: site.vars(),
      ...more,
    })
    assert.equal(job.error, '')
  }
  const times = await race(7, {
    plain: role({ project: 'plain' }),
    sandboxed: role({ project: 'sandboxed' }),
    dialling: role({ project: 'plain', pool: 'dmz' }),
  })
  const against = (what, own, plain, atMost) =>
    report(what, own / plain, 'as long', { atMost, detail: `${round(own)} ms against ${round(plain)} ms` })
  against('a warm role in a sandbox', times.sandboxed, times.plain, 1.05)
  against(`the same on a worker ${DISTANCE_MS} ms from its API`, times.dialling, times.plain, 1.1)

  const command = (name) => () => call('/execute?wait=60', { project: name, targets: ['web1'], cmd: 'true' })
  const commands = await race(201, { plain: command('plain'), sandboxed: command('sandboxed') })
  against("a warm command's job in a sandbox", commands.sandboxed, commands.plain, 1.05)
  await flood(context)
}

async function serve(context, fleet, role, project) {
  const admin = await fleet.token('admin', 'admin')
  const token = await fleet.token('dmz', 'worker', '--pools', 'dmz', '--projects', project)
  const api = (await fleet.start(role)).as(admin)
  const relay = await Relay.start(portOf(api), DISTANCE_MS)
  context.teardown(() => relay.close())
  return {
    api,
    call: clientOf(api),
    dial: () => startDialling(fleet, `http://127.0.0.1:${relay.port}`, token),
  }
}

async function flood(context) {
  const { fleet, redis } = await scriptedFleet(context)
  await redis.command('config', 'set', 'appendfsync', 'always')
  const { api, call, dial } = await serve(context, fleet, 'api', 'default')
  await dial()
  const entries = 100_000
  const script = { steps: 0, until: fleet.path('flood'), more: entries, size: 100 }
  await call('/deploy?wait=60', scripted({}, { pool: 'dmz' }))
  const { jid } = await call('/deploy', scripted(script, { pool: 'dmz' }))
  const reader = await api.open('GET', `/jobs/${jid}?follow=1`)
  fleet.write('flood', '')
  const ms = await timed(async () => assert.equal((await text(reader)).split('\n').length, entries + 2))
  report('entries from that worker to a reader', entries / (ms / 1000), 'a second', { atLeast: 10_000 })
}
