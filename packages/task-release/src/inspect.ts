import { type CallOptions, messageOf, Status } from '@exed/core'
import { type Context, pathOf } from './options.js'
import { currentOf, type HostRecord, keptOf, parseRecord, previousOf } from './record.js'
import * as scripts from './scripts.js'
import { Tally } from './tally.js'

/** The records of the hosts that could be read. The others are faults in the tally. */
export async function readRecords(
  context: Context,
  tally: Tally,
  options?: CallOptions,
): Promise<Map<string, HostRecord>> {
  const results = await context.executor.execute(context.hosts, scripts.inspect(pathOf(context)), options)
  const records = new Map<string, HostRecord>()
  for (const host of tally.note('inspect', results)) {
    try {
      records.set(host, parseRecord(results.get(host)!.stdout))
    } catch (error) {
      tally.fault(host, `inspect: ${messageOf(error)}`)
    }
  }
  return records
}

export async function reportRevisions(context: Context): Promise<void> {
  const tally = new Tally(context)
  const records = await readRecords(context, tally)
  const revisions = new Set([...records.values()].map((record) => currentOf(record)?.commit ?? record.link))
  const drift = revisions.size > 1

  for (const [host, record] of records) {
    const current = currentOf(record)
    const unfinished = record.pending !== undefined
    const notes = [
      drift && `drift: the hosts are on ${revisions.size} revisions`,
      unfinished && 'a switch did not finish',
    ]
    const live =
      current?.commit ?? (record.link ? `${record.link}, which EXEd did not release` : 'nothing is released')
    const result = {
      current: current?.commit ?? null,
      release: current?.id ?? null,
      previous: previousOf(record)?.commit ?? null,
      kept: keptOf(record).map(({ commit }) => commit),
      drift,
      unfinished,
    }
    context.report.step(host, 'revision', Status.ok, {
      msg: [live, ...notes].filter(Boolean).join('; '),
      result,
    })
    context.report.verdict(host, Status.ok)
  }
  if (tally.broken) tally.conclude('the other hosts are reported')
}
