import type { Connection } from './connection.js'

const OPEN_PHASES = ['awaiting_approval', 'queued', 'running']

/** For the metrics: what the scripts have counted, and how many jobs are in each phase before the end. */
export async function readCounts(connection: Connection) {
  const [stats, ...depths] = await connection.use((redis) =>
    Promise.all([
      redis.hgetall('exed:stats'),
      ...OPEN_PHASES.map((phase) => redis.zcard(`exed:jobs:phase:${phase}`)),
    ]),
  )
  return { stats, depths: OPEN_PHASES.map((phase, index) => [phase, depths[index]!] as const) }
}
