import type { Parts } from '../parts.js'
import { decodeJob, type JobRecord, type RawJob } from './record.js'

/** Leaves out those that no longer exist. */
export async function readJobs({ connection, health }: Parts, jids: string[]): Promise<JobRecord[]> {
  const raw = await connection.script<RawJob[]>('jobs/get', jids)
  const records = raw.flatMap((job, index) => decodeJob(jids[index]!, job) ?? [])
  const { refusal } = health
  for (const { job } of refusal ? records : []) {
    if (job.phase === 'queued' || job.phase === 'running')
      job.waiting = { reason: 'redis_refuses', message: `Redis refuses: ${refusal!.reply}` }
  }
  return records
}
