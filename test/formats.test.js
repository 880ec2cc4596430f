import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import t from 'tap'
import { scriptedFleet } from './support/scripted.js'

const formats = new URL('formats/', import.meta.url)

for (const file of readdirSync(formats)) {
  await t.test(`what format ${file.replace('.json', '')} stored opens whole`, async (t) => {
    const { token, ended, queued, commits, ids, files, commands } = JSON.parse(
      readFileSync(new URL(file, formats), 'utf8'),
    )
    const { fleet, redis } = await scriptedFleet(t)
    for (const command of commands) await redis.command(...command)
    for (const [name, content] of Object.entries(files)) fleet.write(name, content)
    for (const id of ids) fleet.write(`web1/app/releases/${id}/REVISION`, '')
    symlinkSync(`releases/${ids.at(-1)}`, fleet.path('web1/app/current'))
    const conf = {
      runner: { retention: 0 },
      auth: { tokens_file: 'tokens.json', secret_key: 'k'.repeat(32) },
    }
    const exed = (await fleet.start(['up', '--pool', 'later'], conf)).as(token)

    t.hasStrict((await exed.get('/whoami')).body, { name: 'recorded', hosts: 'web' })
    t.hasStrict(await exed.job(ended.jid), ended)
    t.match((await exed.get(`/jobs/${ended.jid}/log`)).body, /^FAILURES\n {2}web\d {2}failed/m)
    t.equal((await exed.ended(queued)).return_data.web1[0].stdout, '6', 'a queued job runs, with its secret')
    t.hasStrict((await exed.get('/schedules')).body, [{ name: 'yearly', operate: 'ping' }])
    t.hasStrict((await exed.get('/audit', { jid: ended.jid })).body, [
      { outcome: 'failed' },
      { outcome: 'accepted' },
    ])
    const body = {
      targets: ['web1'],
      appname: 'app',
      revision: '?',
      extra_opts: { path: 'app' },
      pool: 'later',
      executor: 'ansible',
    }
    t.hasStrict((await exed.run('/release', body)).return_data.web1[0].result, {
      current: commits[1],
      previous: commits[0],
    })
  })
}
