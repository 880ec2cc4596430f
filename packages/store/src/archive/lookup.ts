// Reads jobs wherever they are. Redis is asked first, since a job is in the database before it leaves Redis.
import { JobState } from '@exed/core'
import { decodeRecent, readRaw } from '../jobs/read.js'
import { decodeJob, type JobRecord, type RawJob } from '../jobs/record.js'
import type { Parts } from '../parts.js'
import type { Sequel } from './archive.js'

const MOST_RETRIES = 50

interface Found {
  record?: JobRecord
  /** For one that Redis lacks. */
  sequels: Sequel[]
}

export function sequelFrom(queued: string): Sequel {
  const [origin, kind, jid] = queued.split(' ')
  return { origin, kind, jid } as Sequel
}

/** Leaves out those that no longer exist. */
export async function findJobs(parts: Parts, jids: string[]): Promise<JobRecord[]> {
  const records: JobRecord[] = []
  for (const { record, sequels } of await lookUp(parts, jids)) {
    if (record && sequels.length > 0) await addSequels(parts, record, sequels)
    if (record) records.push(record)
  }
  return records
}

async function lookUp(parts: Parts, jids: string[], { evenDeleted = false } = {}): Promise<Found[]> {
  const { history } = parts
  const raws = await readRaw(parts, jids)
  const isWorthAsking = ([fields, , , , , , absence]: RawJob) =>
    fields.length === 0 &&
    (absence ? (evenDeleted || !absence[0]) && (history.problem === undefined || absence[1] !== 0) : false)
  const sought = jids.filter((_, index) => isWorthAsking(raws[index]!))
  const archived = sought.length > 0 ? await history.database.find(sought) : undefined
  return jids.map((jid, index) => {
    const raw = raws[index]!
    const [isDeleted, , queued = []] = raw[6] ?? []
    const { stored, sequels = [] } = archived?.get(jid) ?? {}
    const all = [...sequels, ...queued.map(sequelFrom)]
    if (!stored || isDeleted) return { record: decodeRecent(parts, jid, raw), sequels: all }
    const record = decodeJob(jid, [...stored.hashes, 'ended'], 'the history database')
    return { record: record && { ...record, archivedFrom: stored.source }, sequels: all }
  })
}

const jidsOf = (sequels: Sequel[], wanted: Sequel['kind']) => [
  ...new Set(sequels.flatMap(({ kind, jid }) => (kind === wanted ? jid : []))),
]

/** As `sequels_of` in Lua does for a job in Redis. */
async function addSequels(parts: Parts, record: JobRecord, sequels: Sequel[]): Promise<void> {
  async function existing(kind: Sequel['kind']) {
    const found = await lookUp(parts, jidsOf(sequels, kind))
    return found.flatMap((one) => one.record ?? []).toSorted((a, b) => a.times.accepted - b.times.accepted)
  }
  const retries = (await existing('retries')).slice(-MOST_RETRIES).map(({ jid }) => jid)
  if (retries.length > 0) record.job.retries = retries
  const appliers = (await existing('applied_by')).filter(({ job }) => !job.not_run)
  const applier =
    appliers.find(({ job, times }) => times.began ?? job.state !== JobState.running) ?? appliers[0]
  if (applier) record.job.applied_by = applier.jid
  record.resumedBy = await successorAmong(parts, sequels)
}

/** A run and its retries form a chain, which goes on past one that was deleted. */
async function successorAmong(parts: Parts, sequels: Sequel[]): Promise<string | undefined> {
  for (const found of await lookUp(parts, jidsOf(sequels, 'resumed_by'), { evenDeleted: true })) {
    const successor = found.record?.jid ?? (await successorAmong(parts, found.sequels))
    if (successor) return successor
  }
  return undefined
}
