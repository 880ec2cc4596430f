// Clients poll and page, so what has been read of a job is kept for a while, and only added to.
import { ExedError, JobState, PHASE_STATE, type StepCounts } from '@exed/core'
import { pacer } from '@exed/core/timing'
import type { JobRecord, Store } from '@exed/store'
import type { Backend } from '../call.js'
import { visibleJobs } from '../jobs/find.js'
import { type Happening, Transcript } from './transcript.js'

const MOST_BYTES = 2 ** 26
const IDLE_MS = 60_000

interface Kept {
  transcript: Transcript
  /** Readers take turns. */
  turn: Promise<unknown>
  bytes: number
  timer: NodeJS.Timeout
}

/** The one that was used last comes last. */
const kept = new Map<string, Kept>()

function forget(jid: string): void {
  clearTimeout(kept.get(jid)?.timer)
  kept.delete(jid)
}

function keep({ jid, job, bytes }: JobRecord): Kept {
  const { transcript = new Transcript(job), turn = Promise.resolve() } = kept.get(jid) ?? {}
  forget(jid)
  let total = [...kept.values()].reduce((sum, other) => sum + other.bytes, bytes)
  for (const [oldest, other] of kept) {
    if (total <= MOST_BYTES) break
    total -= other.bytes
    forget(oldest)
  }
  const own = { transcript, turn, bytes, timer: setTimeout(forget, IDLE_MS, jid).unref() }
  kept.set(jid, own)
  return own
}

async function transcriptOf({ feed }: Store, record: JobRecord): Promise<Transcript> {
  const { jid, job, lastEvent } = record
  const own = keep(record)
  const { transcript } = own
  const reading = own.turn.then(async () => {
    const pace = pacer()
    for await (const events of feed.stored(jid, job.outputs_dropped ? 0 : lastEvent, transcript.position))
      for (const event of events) {
        transcript.take(event)
        await pace()
      }
    if (job.state !== JobState.running && !transcript.isComplete) transcript.end(job)
  })
  own.turn = reading.catch(() => {})
  await reading
  return transcript
}

/** Up to the first step that may still add something, so that nothing ever comes before what was sent. */
function jidsInOrder({ job, progress }: JobRecord): string[] {
  const jids: string[] = []
  for (const { jid, tries = [], phase, reused } of progress!.steps.toSorted((a, b) => a.stage - b.stage)) {
    if (!reused) jids.push(...tries, ...(jid ? [jid] : []))
    const isOpen = phase === 'pending' || (phase !== 'skipped' && PHASE_STATE[phase] === JobState.running)
    if (isOpen && job.state === JobState.running) break
  }
  return jids
}

async function operationsOf(backend: Backend, record: JobRecord): Promise<JobRecord[]> {
  if (!record.progress) return [record]
  const steps = await visibleJobs(backend, jidsInOrder(record))
  return (await Promise.all(steps.map((step) => operationsOf(backend, step)))).flat()
}

export interface Output {
  happenings: Happening[]
  /** Of the operations that have ended. */
  recaps: ReadonlyMap<string, StepCounts>[]
}

export async function outputOf(backend: Backend, record: JobRecord): Promise<Output> {
  const operations = await operationsOf(backend, record)
  if (operations.reduce((sum, { job, bytes }) => sum + (job.outputs_dropped ? 0 : bytes), 0) > MOST_BYTES)
    throw new ExedError('too_large', `the output is over the limit of 64 MiB; read /jobs/${record.jid}/log`)
  const parts = await Promise.all(
    operations.map(async (operation) => {
      const { happenings, recap } = await transcriptOf(backend.store, operation)
      // Another reader may be ahead of the record by which this one was let in.
      return operation.job.state === JobState.running
        ? { happenings: happenings.filter(({ source }) => source <= operation.lastEvent), recaps: [] }
        : { happenings, recaps: [recap.byHost] }
    }),
  )
  return {
    happenings: parts.flatMap((part) => part.happenings),
    recaps: parts.flatMap((part) => part.recaps),
  }
}
