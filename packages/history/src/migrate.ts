import type { Database, Query } from './database.js'
import { MIGRATIONS } from './schema.js'

async function versionOf(query: Query): Promise<number> {
  // Not to_regclass, whose cache may be older than the lock that this process has waited for.
  const tables = await query("select from pg_tables where schemaname = 'exed' and tablename = 'migrations'")
  if (tables.length === 0) return 0
  const [row] = await query<{ version: number | null }>('select max(version) as version from exed.migrations')
  return row!.version ?? 0
}

/** Any number of processes may do this at once. Without `mayCreate`, an empty database stays so, for a restore. */
export async function migrate(database: Database, migrations = MIGRATIONS, mayCreate = true): Promise<void> {
  async function knownVersion(query: Query): Promise<number> {
    const version = await versionOf(query)
    if (version === 0 && !mayCreate)
      throw database.unavailable(
        'it is empty, and this Redis has its history in another database; restore a backup into it, or run for 15 s with [history] database = off to begin anew',
      )
    if (version <= migrations.length) return version
    throw database.unavailable(
      `its schema has version ${version}, and this EXEd knows ${migrations.length}; upgrade EXEd`,
    )
  }

  if ((await database.session('check', knownVersion)) === migrations.length) return
  await database.write(async (query) => {
    const [{ server_encoding: encoding }] = (await query<object>('show server_encoding')) as [
      { server_encoding: string },
    ]
    if (encoding !== 'UTF8') throw database.unavailable(`its encoding is ${encoding}; create it with UTF8`)
    const version = await knownVersion(query)
    if (version === 0)
      await query(`create schema if not exists exed;
        create table if not exists exed.migrations (
          version integer primary key, applied_at timestamptz not null default now())`)
    for (let next = version + 1; next <= migrations.length; next++) {
      await query(migrations[next - 1]!)
      await query('insert into exed.migrations (version) values ($1)', [next])
    }
  }, 'migrate')
}
