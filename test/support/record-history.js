// Records what this version stores in PostgreSQL, for packages/history/test/schema.wide.js:
// node test/support/record-history.js N. Run it once for a new version of the schema. Earlier records never change.
import { writeFileSync } from 'node:fs'
import { caughtUp, leftRedis, useHistory } from './postgres.js'
import { bareFleet, scripted } from './scripted.js'

const { fleet, redis } = await bareFleet({ teardown() {} })
const postgres = await useHistory(fleet, { recent_jobs: 0 })
const exed = await fleet.start('up', { auth: { secret_key: 'k'.repeat(32) } })
const failed = await exed.run(
  '/deploy',
  scripted({ steps: 2, says: 20, fail: ['web2'] }, { targets: ['web'] }),
)
const retry = await exed.run(`/jobs/${failed.jid}/retry`, {})
const sealed = await exed.run('/execute', {
  targets: ['web1'],
  cmd: 'echo ${#KEY}',
  secret_vars: { KEY: 'sealed' },
})
await leftRedis(redis, failed.jid, retry.jid, sealed.jid)
await caughtUp(redis)
const jobs = await Promise.all([sealed, retry, failed].map(({ jid }) => exed.job(jid)))
const audit = (await exed.get('/audit')).body
const dump = await postgres.run('pg_dump', '--inserts', '--no-owner', '--no-comments', 'exed')
// Comments, and commands that only psql knows.
const sql = dump.replace(/^(--|\\(un)?restrict ).*\n/gm, '').replace(/\n{2,}/g, '\n')
const file = new URL(`../../packages/history/test/schemas/${process.argv[2]}.json`, import.meta.url)
writeFileSync(file, `${JSON.stringify({ jobs, audit, sql })}\n`)
await postgres.crash()
await fleet.close()
