import type { Archive, ArchiveFacts } from '@exed/store'
import { Database } from './database.js'
import { listJobs } from './listing.js'
import { migrate } from './migrate.js'
import { findJobs, readAudit, readEvents } from './reading.js'
import { expire, lacking, saveChanges, saveJobs } from './saving.js'
import { MIGRATIONS } from './schema.js'
import { storable } from './text.js'

export { takesNoPassword } from './exposure.js'

async function identify(database: Database, migrated: Promise<void>): Promise<ArchiveFacts> {
  try {
    await migrated
    const [facts] = await database.session('check', (query) =>
      query<ArchiveFacts>(`select id, last_audit_id as "lastAuditId", last_awx_number::float8 as "lastAwxNumber",
        (select coalesce(max(seq), 0)::float8 from exed.jobs) as "lastSeq",
        (select coalesce(ceil(extract(epoch from max(accepted_at)) * 1000), 0)::float8 from exed.jobs) as "lastAccepted"
        from exed.archive`),
    )
    return facts!
  } catch (error) {
    // If it hangs, the others need not wait for their own limits.
    database.dropConnections()
    throw error
  }
}

/** It opens while PostgreSQL is down, and connects when it is first asked. */
export function openArchive(url: string): Archive {
  const database = new Database(url)
  const { read } = database
  let migrating: Promise<void> | undefined
  return {
    label: database.label,
    identify: (mayCreate = false) =>
      identify(
        database,
        (migrating ??= migrate(database, MIGRATIONS, mayCreate).finally(() => (migrating = undefined))),
      ),
    saveJobs: (jobs) => database.write((query) => saveJobs(query, jobs)),
    saveChanges: (changes) => database.write((query) => saveChanges(query, changes)),
    lacking: (jids) => database.session('write', (query) => lacking(query, jids)),
    expire: (before) => database.write((query) => expire(query, before)),
    find: (jids) => findJobs(read, jids),
    events: (jid, after) => readEvents(read, jid, after),
    list: (filter, limit, before, floor) => listJobs(database, filter, limit, { before, floor }),
    audit: (narrowing, limit, before, since) => readAudit(read, narrowing, limit, before, since),
    async awxNumberOf(subject) {
      const [row] = await read<{ number: string }>(
        'select number from exed.awx_numbers where jid = $1 and subject = $2 order by number limit 1',
        [subject.split('/')[0], storable(subject)],
      )
      return row && Number(row.number)
    },
    async awxSubjectOf(number) {
      const [row] = await read<{ subject: string }>(
        'select subject from exed.awx_numbers where number = $1',
        [number],
      )
      return row?.subject
    },
    close: () => database.close(),
  }
}
