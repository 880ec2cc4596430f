import { once } from 'node:events'
import type { Client, JobQuery, LogQuery } from '@exed/client'
import { foldHosts, subjectOf, shortId } from '@exed/client/format'
import type { Job } from '@exed/core'
import { localTime, printRows } from './cells.js'
import { connect } from './connect.js'
import { commitOf } from './records.js'
import { type SearchFlags, searchOf } from './search.js'
import { coloured, EXIT, inert, printJson, warn } from './terminal.js'
import { type StartFlags, startOf } from './times.js'
import { isVerbose, watch, watchOrDetach, type WatchOptions } from './watch.js'

type ListFlags = JobQuery & SearchFlags & WatchOptions & { id?: string }

/** The one kind of escape that a log has. */
const COLOUR = new RegExp(String.raw`(\x1b\[\d{1,2}m)`)

/** An older server names no project. */
const isPlaced = ({ project, commit }: Job) => (project ?? 'default') !== 'default' || commit !== undefined
const originOf = (job: Job) => `${job.project} ${commitOf(job)}`.trim()

async function printLog(client: Client, jid: string, query: LogQuery): Promise<void> {
  let partial = ''
  for await (const text of client.log(jid, { ...query, color: coloured() })) {
    const whole = partial + text
    const end = whole.lastIndexOf('\n') + 1
    partial = whole.slice(end)
    const pieces = whole.slice(0, end).split(COLOUR)
    if (!process.stdout.write(pieces.map((piece, index) => (index % 2 ? piece : inert(piece))).join('')))
      await once(process.stdout, 'drain')
  }
}

function onJob<Options>(action: (client: Client, jid: string, options: Options) => Promise<unknown>) {
  return async (given: string, options: Options) => {
    const client = connect()
    await action(client, await client.wholeId(given), options)
  }
}

const control = (verb: 'cancel' | 'deleteJob', outcome: (jid: string) => string) =>
  onJob(async (client, jid) => {
    await client[verb](jid)
    console.log(inert(outcome(jid)))
  })

const decision = (verb: 'approve' | 'reject', outcome: string) =>
  onJob(async (client, jid, options: { step?: string; reason?: string }) => {
    const job = await client.job(jid)
    const gates = await client.gates(job)
    // With several, the server says which there are.
    const step = options.step ?? (job.steps && gates.length < 2 ? (gates[0]?.path ?? '') : undefined)
    await client[verb](jid, step, options.reason)
    console.log(inert(`${outcome} ${step ? `the step ${step} of ` : ''}job ${jid}`))
  })

export const ACTIONS = {
  async list({ json, id, ...flags }: ListFlags) {
    const { items, incomplete } = await connect(flags).jobs({ ...searchOf(flags), prefix: id?.toLowerCase() })
    if (incomplete) warn(`older jobs are left out: ${incomplete}`)
    if (json) return printJson(items)
    const hasProjects = items.some(isPlaced)
    const rows = items.map((job) => [
      // A script may pass it on to the API, which takes only whole ids.
      process.stdout.isTTY ? shortId(job.jid) : job.jid,
      localTime(job.startat),
      job.phase,
      job.actor,
      job.part_of
        ? `step ${job.part_of.step} of ${shortId(job.part_of.jid)}`
        : `${job.operate} ${subjectOf(job)}`,
      foldHosts(job.targets),
      ...(hasProjects ? [originOf(job)] : []),
    ])
    printRows(['JID', 'STARTED', 'PHASE', 'BY', 'WHAT', 'HOSTS', ...(hasProjects ? ['PROJECT'] : [])], rows)
  },

  async search(text: string, { json, id, ...flags }: ListFlags) {
    const query = { ...searchOf(flags), prefix: id?.toLowerCase(), text }
    const { items, next, incomplete } = await connect(flags).jobs(query)
    if (json) printJson(items)
    for (const job of json ? [] : items) {
      const what = `${job.operate} ${subjectOf(job)}`.replace(/\s+/g, ' ')
      console.log(inert(`${job.jid}  ${localTime(job.startat)}  ${job.phase}  ${what}`))
      for (const { host, step, line } of job.matches ?? [])
        console.log(inert(`  ${host}${step && ` [${step}]`}: ${line}`))
    }
    if (next) warn(`${incomplete ?? 'there are more'}; go on with --cursor ${next}`)
    else if (items.length === 0 && !json) warn("no job's output has that")
  },

  show: onJob(async (client, jid, options: WatchOptions) => {
    const job = await client.job(jid, { outputs: options.json })
    if (job.state === 2) process.exitCode = EXIT.failed
    if (options.json) return printJson(job)
    const origin = isPlaced(job) ? `, in ${originOf(job)}` : ''
    console.log(
      inert(`${job.operate} ${subjectOf(job)}, by ${job.actor} at ${localTime(job.startat)}${origin}\n`),
    )
    if (job.plan && job.phase === 'awaiting_approval') {
      console.log(`It applies the plan ${shortId(job.plan)}, which found:\n`)
      await printLog(client, job.plan, { only: 'changed' }).catch((error: Error) => warn(error.message))
      console.log()
    }
    await printLog(client, jid, { verbose: isVerbose(options) })
    process.stdout.write((await import('./display.js')).retryHint(job))
  }),

  log: onJob((client, jid, { follow, host, only, ...options }: LogQuery & WatchOptions) =>
    printLog(client, jid, { follow, host, only, verbose: isVerbose(options) }),
  ),

  follow: onJob(watch),

  retry: onJob(
    async (client, jid, options: WatchOptions & StartFlags & { all?: boolean; detach?: boolean }) =>
      watchOrDetach(
        client,
        await client.retry(jid, options.all ? 'all' : 'failed', startOf(options)),
        options,
      ),
  ),

  cancel: control('cancel', (jid) => `job ${jid} is being stopped`),
  apply: onJob(
    async (client, jid, options: WatchOptions & StartFlags & { detach?: boolean; planned?: true }) =>
      watchOrDetach(client, await client.apply(jid, options.planned && 'planned', startOf(options)), options),
  ),

  approve: decision('approve', 'approved'),
  reject: decision('reject', 'rejected'),

  delete: control('deleteJob', (jid) => `deleted job ${jid}`),
}
