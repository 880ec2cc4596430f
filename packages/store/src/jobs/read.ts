import type { Parts } from '../parts.js'
import { decodeJob, type JobRecord, type RawJob } from './record.js'

export async function readRaw({ connection }: Parts, jids: string[]): Promise<RawJob[]> {
  return jids.length > 0 ? connection.script<RawJob[]>('jobs/get', jids) : []
}

export function decodeRecent(
  { health: { refusal } }: Parts,
  jid: string,
  raw: RawJob,
): JobRecord | undefined {
  const record = decodeJob(jid, raw)
  if (refusal && (record?.job.phase === 'queued' || record?.job.phase === 'running'))
    record.job.waiting = { reason: 'redis_refuses', message: `Redis refuses: ${refusal.reply}` }
  return record
}

/** Leaves out those that are not in Redis. */
export async function readJobs(parts: Parts, jids: string[]): Promise<JobRecord[]> {
  return (await readRaw(parts, jids)).flatMap((raw, index) => decodeRecent(parts, jids[index]!, raw) ?? [])
}
