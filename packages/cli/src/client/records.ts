import type { JobQuery } from '@exed/client'
import { foldHosts, subjectOf } from '@exed/client/format'
import type { Job, OperationName, ProjectChoice, ProjectView } from '@exed/core'
import { printTable } from '../table.js'
import { connect } from './connect.js'
import { Folder, recap } from './render.js'
import { EXIT, inert, printJson, warn } from './terminal.js'
import { readVariables } from './variables.js'
import { watch, watchOrDetach, type WatchOptions } from './watch.js'

const localTime = (seconds: number) => new Date(seconds * 1000).toLocaleString('sv')

function cell(text: string, width = 40): string {
  const line = inert(text).replace(/\s+/g, ' ')
  return line.length > width ? `${line.slice(0, width - 1)}…` : line
}

async function confirm(action: Promise<unknown>, what: string): Promise<void> {
  await action
  console.log(inert(what))
}

/** An older server names no project. */
const isPlaced = ({ project = 'default', commit }: Job) => project !== 'default' || commit !== undefined

const commitOf = ({
  commit,
  local_changes,
}: Pick<ProjectView, 'local_changes'> & { commit?: string | null }) =>
  commit ? commit.slice(0, 8) + (local_changes ? ' with local changes' : '') : ''

const originOf = (job: Job) => `${job.project} ${commitOf(job)}`.trim()

/** Where the client's word for an operation is not the API's. */
const OPERATION_OF: Record<string, OperationName> = { run: 'execute', facts: 'facter' }

export const ACTIONS = {
  async listJobs({ json, ...query }: JobQuery & WatchOptions) {
    const { items } = await connect(query).jobs(query)
    if (json) return printJson(items)
    const hasProjects = items.some(isPlaced)
    const rows = items.map((job) => [
      job.jid,
      localTime(job.startat),
      job.phase,
      job.actor,
      `${job.operate} ${subjectOf(job)}`,
      foldHosts(job.targets),
      ...(hasProjects ? [originOf(job)] : []),
    ])
    printTable(
      ['JID', 'STARTED', 'PHASE', 'BY', 'WHAT', 'HOSTS', ...(hasProjects ? ['PROJECT'] : [])],
      rows.map((row) => row.map((text) => cell(text))),
    )
  },

  async showJob(jid: string, { json, verbose }: WatchOptions) {
    const job = await connect().job(jid, { outputs: true })
    if (job.state === 2) process.exitCode = EXIT.failed
    if (json) return printJson(job)
    const folder = new Folder({
      verbose,
      diffs: job.operate_args.diff ? (await import('@exed/client/diffs')).diffLines : undefined,
    })
    for (const [host, entries] of Object.entries(job.return_data))
      for (const entry of entries) folder.add(host, entry)
    job.warnings?.forEach(warn)
    const standing = inert([job.phase, job.error || job.waiting?.message].filter(Boolean).join(': '))
    const heading = inert(
      `${job.operate} ${subjectOf(job)}, by ${job.actor} at ${localTime(job.startat)}${isPlaced(job) ? `, in ${originOf(job)}` : ''}`,
    )
    console.log(
      [
        heading,
        '',
        ...folder.flush(),
        '',
        [recap(Object.values(job.hosts), job.operate), standing].filter(Boolean).join('; '),
      ].join('\n'),
    )
  },

  followJob: (jid: string, options: WatchOptions) => watch(connect(), jid, options),
  cancelJob: (jid: string) => confirm(connect().cancel(jid), `job ${jid} is being stopped`),
  deleteJob: (jid: string) => confirm(connect().deleteJob(jid), `deleted job ${jid}`),

  approveJob: (jid: string) => confirm(connect().approve(jid), `approved job ${jid}`),

  async retryJob(jid: string, options: WatchOptions & { all?: boolean; detach?: boolean }) {
    const client = connect()
    const again = await client.retry(jid, options.all ? 'all' : 'failed')
    await watchOrDetach(client, again, options)
  },

  async listSchedules({ json, project }: WatchOptions & ProjectChoice) {
    const schedules = await connect({ project }).schedules()
    if (json) return printJson(schedules)
    const hasProjects = schedules.some(({ project: own = 'default' }) => own !== 'default')
    const rows = schedules.map(({ name, cron, tz, operate, request, project: own, next_run, last_run }) => [
      name,
      `${cron} ${tz}`,
      `${operate} ${subjectOf({ operate_args: request })}`,
      localTime(next_run),
      last_run ? `${last_run.outcome} ${localTime(last_run.at)}` : 'never',
      ...(hasProjects ? [own] : []),
    ])
    printTable(
      ['NAME', 'WHEN', 'WHAT', 'NEXT', 'LAST', ...(hasProjects ? ['PROJECT'] : [])],
      rows.map((row) => row.map((text) => cell(text))),
    )
  },

  async showSchedule(name: string) {
    printJson(await connect().schedule(name))
  },

  async putSchedule(
    name: string,
    cron: string,
    operate: OperationName,
    hosts: string,
    fields: string[],
    { tz, ...choice }: ProjectChoice & { tz?: string },
  ) {
    const request = { targets: [hosts], ...(await readVariables(fields, {})) }
    const { next_run } = await connect(choice).putSchedule(name, {
      cron,
      tz,
      operate: OPERATION_OF[operate] ?? operate,
      request,
    })
    console.log(
      `next run: ${new Date(next_run * 1000).toLocaleString('sv', { timeZone: tz ?? 'UTC' })} ${tz ?? 'UTC'}`,
    )
  },

  async listProjects({ json }: WatchOptions) {
    const projects = await connect().projects()
    if (json) return printJson(projects)
    const rows = projects.map((view) => [
      view.name,
      view.ref ?? '',
      commitOf(view),
      view.synced_at ? localTime(view.synced_at) : '',
    ])
    printTable(
      ['NAME', 'REF', 'COMMIT', 'FETCHED'],
      rows.map((row) => row.map((text) => cell(text))),
    )
    for (const { name, error } of projects) if (error) warn(`${name}: ${error}`)
  },

  async syncProject(name: string | undefined, { json, project }: WatchOptions & ProjectChoice) {
    const view = await connect({ project }).sync(name)
    if (json) return printJson(view)
    console.log(inert(`${view.name} is up to date${view.commit ? `, at ${commitOf(view)}` : ''}`))
  },

  deleteSchedule: (name: string) => confirm(connect().deleteSchedule(name), `deleted schedule ${name}`),
}
