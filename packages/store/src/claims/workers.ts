import type { WorkerView } from '@exed/core'
import type { Parts } from '../parts.js'
import type { WorkerReport } from './worker-store.js'

export async function listWorkers({ connection }: Parts): Promise<WorkerView[]> {
  const rows = await connection.script<[string, number, string][]>('claims/workers', [])
  return rows.map(([seen, alive, report]) => ({
    ...(JSON.parse(report) as WorkerReport),
    last_seen: Math.floor(Number(seen) / 1000),
    alive: alive === 1,
  }))
}
