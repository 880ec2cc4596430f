import { inputsSchema, lastOutcome, subjectOf, timesOf } from '@exed/client/format'
import type { OperationName, ProjectChoice, ProjectView } from '@exed/core'
import { localTime, printRows } from './cells.js'
import { connect } from './connect.js'
import { inert, printJson, warn } from './terminal.js'
import { type StartFlags, startOf } from './times.js'
import { readVariables } from './variables.js'
import { watchOrDetach, type WatchOptions } from './watch.js'

async function confirm(action: Promise<unknown>, what: string): Promise<void> {
  await action
  console.log(inert(what))
}

export const commitOf = ({
  commit,
  local_changes,
}: Pick<ProjectView, 'local_changes'> & { commit?: string | null }) =>
  commit ? commit.slice(0, 8) + (local_changes ? ' with local changes' : '') : ''

/** Where the client's word for an operation is not the API's. */
const OPERATION_OF: Record<string, OperationName> = { run: 'execute', facts: 'facter' }

export const ACTIONS = {
  async listSchedules({ json, project }: WatchOptions & ProjectChoice) {
    const schedules = await connect({ project }).schedules()
    if (json) return printJson(schedules)
    const hasProjects = schedules.some(({ project: own }) => (own ?? 'default') !== 'default')
    const rows = schedules.map(
      ({ name, cron, rrule, tz, operate, request, project: own, paused, next_run, last_run }) => [
        name,
        `${cron ?? rrule} ${tz}`,
        `${operate} ${subjectOf({ operate_args: request })}`,
        paused ? 'paused' : next_run ? localTime(next_run) : 'never',
        last_run ? `${lastOutcome(last_run)} ${localTime(last_run.at)}` : 'never',
        ...(hasProjects ? [own] : []),
      ],
    )
    printRows(['NAME', 'WHEN', 'WHAT', 'NEXT', 'LAST', ...(hasProjects ? ['PROJECT'] : [])], rows)
  },

  async showSchedule(name: string) {
    printJson(await connect().schedule(name))
  },

  async putSchedule(
    name: string,
    times: string,
    operate: OperationName,
    hosts: string,
    fields: string[],
    { tz, ...choice }: ProjectChoice & { tz?: string },
  ) {
    const client = connect(choice)
    const request =
      operate === 'runbook'
        ? {
            runbook: hosts,
            ...(await readVariables(fields, {
              properties: { inputs: inputsSchema(await client.runbook(hosts)) },
            })),
          }
        : { targets: [hosts], ...(await readVariables(fields, {})) }
    const {
      next_run,
      paused,
      tz: zone = 'UTC',
    } = await client.putSchedule(name, {
      ...timesOf(times),
      tz,
      operate: OPERATION_OF[operate] ?? operate,
      request,
    })
    if (next_run === 0) return console.log(paused ? 'it stays paused' : 'all its times have passed')
    console.log(`next run: ${new Date(next_run * 1000).toLocaleString('sv', { timeZone: zone })} ${zone}`)
  },

  async listProjects(this: void, { json }: WatchOptions) {
    const projects = await connect().projects()
    if (json) return printJson(projects)
    const rows = projects.map((view) => [
      view.name,
      view.ref ?? '',
      commitOf(view),
      view.synced_at ? localTime(view.synced_at) : '',
    ])
    printRows(['NAME', 'REF', 'COMMIT', 'FETCHED'], rows)
    for (const { name, error } of projects) if (error) warn(`${name}: ${error}`)
  },

  async syncProject(this: void, name: string | undefined, { json, project }: WatchOptions & ProjectChoice) {
    const view = await connect({ project }).sync(name)
    if (json) return printJson(view)
    console.log(inert(`${view.name} is up to date${view.commit ? `, at ${commitOf(view)}` : ''}`))
  },

  pauseSchedule: (name: string) => confirm(connect().pauseSchedule(name), `paused schedule ${name}`),
  resumeSchedule: (name: string) => confirm(connect().resumeSchedule(name), `resumed schedule ${name}`),

  async runSchedule(name: string, options: WatchOptions & StartFlags & { detach?: boolean }) {
    const client = connect()
    await watchOrDetach(client, await client.runSchedule(name, startOf(options)), options)
  },

  deleteSchedule: (name: string) => confirm(connect().deleteSchedule(name), `deleted schedule ${name}`),
}
