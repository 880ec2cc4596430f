import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { freePort, waitFor } from '@exed/testkit'
import t from 'tap'
import { PASSWORD, Postgres } from '../../../test/support/postgres.js'
import { bareFleet } from '../../../test/support/scripted.js'
import { Database } from '../dist/database.js'
import { migrate } from '../dist/migrate.js'
import { MIGRATIONS } from '../dist/schema.js'

const { fleet, redis } = await bareFleet(t)
const postgres = await Postgres.start(fleet)
const schemas = new URL('schemas/', import.meta.url)

function open(t, url) {
  const database = new Database(url)
  t.teardown(() => database.close())
  return database
}

await t.test('a migration that was released never changes, and each has its record', async (t) => {
  const digests = MIGRATIONS.map((sql) => createHash('sha256').update(sql).digest('hex').slice(0, 16))
  t.strictSame(digests, ['a278e005eaa7b6d6'])
  t.equal(readdirSync(schemas).length, MIGRATIONS.length)
})

for (const file of readdirSync(schemas)) {
  const version = file.replace('.json', '')
  await t.test(`what version ${version} stored opens whole`, async (t) => {
    const { jobs, audit, sql } = JSON.parse(readFileSync(new URL(file, schemas), 'utf8'))
    const database = await postgres.create(`version${version}`)
    await postgres.query(`set role exed; ${sql}`, [], `version${version}`)
    await redis.command('flushall')
    const exed = await fleet.start('up', { history: { database }, auth: { secret_key: 'k'.repeat(32) } })
    await waitFor('the database', async () => !(await exed.get('/readyz')).body.warnings)
    t.strictSame(
      (await exed.get('/jobs')).body,
      jobs.map(({ jid }) => jid),
    )
    for (const job of jobs) t.hasStrict(await exed.job(job.jid), job)
    t.hasStrict((await exed.get('/audit')).body, audit)
    t.match((await exed.get('/jobs', { text: 'web1 at 1' })).body, [
      { jid: jobs[2].jid, matches: [{ step: '1' }] },
    ])
    const again = await exed.run(`/jobs/${jobs[0].jid}/retry`, { hosts: 'all' })
    t.equal(again.return_data.web1[0].stdout, '6', 'with its secret')
    await exed.child.stop()
  })
}

await t.test(
  'many migrate at once, a step that fails leaves nothing, and a newer schema is refused',
  async (t) => {
    const databases = Array.from({ length: 4 }, () => open(t, postgres.url))
    const next = [...MIGRATIONS, 'create table exed.later ()']
    await Promise.all(databases.map((database) => migrate(database)))
    await t.rejects(migrate(databases[0], [...next, 'nonsense']), /syntax error/)
    t.equal(await postgres.count('exed.migrations'), MIGRATIONS.length)
    await Promise.all(databases.map((database) => migrate(database, next)))
    t.equal(await postgres.count('exed.migrations'), next.length)
    await t.rejects(migrate(databases[0]), {
      code: 'history_unavailable',
      message: /has version \d+, .*; upgrade EXEd/,
    })
  },
)

await t.test('pg_trgm may be installed already, and the encoding has to be UTF8', async (t) => {
  const url = await postgres.create('shared')
  await postgres.query('create extension pg_trgm', [], 'shared')
  await t.resolves(migrate(open(t, url)))
  const latin = await postgres.create('latin', "encoding 'LATIN1' locale 'C' template template0")
  await t.rejects(migrate(open(t, latin)), /its encoding is LATIN1; create it with UTF8/)
})

await t.test('no message has the password', async (t) => {
  const refusal = await migrate(open(t, postgres.url.replace(PASSWORD, 'wrong-one'))).catch(String)
  t.match(refusal, /password authentication failed/)
  t.notMatch(refusal, /wrong-one/)
  for (const database of [
    'mysql://u:hidden@db/x',
    'postgres://u:1/hidden@db/x',
    'postgres://u:1#hidden@db/x',
  ]) {
    const { stdout } = await fleet.exed(['doctor', '-c', fleet.configure({ history: { database } })])
    t.match(stdout, /\[history\] database: expected "off", or a URL/)
    t.notMatch(stdout, /hidden/)
  }
})

await t.test('a sandbox has no way into the database', async (t) => {
  await fleet.token('root', 'admin')
  const examine = async (database, project) => {
    const conf = {
      history: { database },
      'project.boxed': { workdir: fleet.path('playbooks'), executor: 'ansible', sandbox: true, ...project },
    }
    return (await fleet.exed(['doctor', '-c', fleet.configure(conf)])).stdout
  }
  t.match(
    await examine(postgres.url, { sandbox_read: `${postgres.dir}/.s.PGSQL.5432` }),
    /5432 is one of EXEd's own files/,
  )

  await postgres.create('trusting')
  await postgres.crash()
  await postgres.start({ listen_addresses: '127.0.0.1', port: await freePort() })
  const overTcp = (name) => examine(`postgres://exed:${PASSWORD}@127.0.0.1:${postgres.port}/${name}`)
  t.match(
    await overTcp('trusting'),
    /^failure +sandbox +the history database lets in those who lack its password/m,
  )
  t.notMatch(await overTcp('shared'), /lets in those/)
})
