import type { AuditQuery } from '@exed/client'
import { describeRecord } from '@exed/client/audit'
import { foldHosts, shortId } from '@exed/client/format'
import type { ProjectChoice } from '@exed/core'
import { printTable } from '../table.js'
import { localTime, printNames, printRows } from './cells.js'
import { connect } from './connect.js'
import { type SearchFlags, searchOf } from './search.js'
import { inert, printJson, warn } from './terminal.js'

type Flags = ProjectChoice & { json?: boolean }

const namesOf = (kind: 'playbooks' | 'roles') => async (flags: Flags) => {
  const names = await connect(flags).list(kind)
  if (flags.json) printJson(names)
  else printNames(names, `the project has no ${kind}`)
}

export const ACTIONS = {
  async hosts(pattern: string | undefined, flags: Flags) {
    const hosts = await connect(flags).hosts(pattern)
    if (flags.json) printJson(hosts)
    else printNames(hosts, 'no host matches')
  },

  playbooks: namesOf('playbooks'),
  roles: namesOf('roles'),

  async runbooks(flags: Flags) {
    const runbooks = await connect(flags).runbooks()
    if (flags.json) return printJson(runbooks)
    if (runbooks.length === 0) return printNames([], 'the project has no runbooks')
    const rows = runbooks.map(({ name, title, inputs = {}, description, error }) =>
      [
        name,
        Object.keys(inputs).join(', '),
        error ? `broken: ${error}` : [title, description].filter(Boolean).join(': '),
      ].map((text) => inert(text).replace(/\s+/g, ' ')),
    )
    printTable(['RUNBOOK', 'INPUTS', 'DESCRIPTION'], rows)
  },

  async drift(flags: Flags) {
    const marks = await connect(flags).drift()
    if (flags.json) return printJson(marks)
    if (marks.length === 0)
      return printNames(
        [],
        "no scheduled dry run has found drift on this project's hosts; --project names another",
      )
    const rows = marks.map(({ host, schedule, since, jid }) => [
      host,
      schedule,
      localTime(since),
      shortId(jid),
    ])
    printRows(['HOST', 'SCHEDULE', 'SINCE', 'PLAN'], rows)
  },

  async groups(flags: Flags) {
    const groups = await connect(flags).groups()
    if (flags.json) return printJson(groups)
    const rows = Object.entries(groups).map(([name, hosts]) =>
      [name, `${hosts.length}`, foldHosts(hosts)].map(inert),
    )
    printTable(['GROUP', 'SIZE', 'HOSTS'], rows)
  },

  async workers({ json }: Flags) {
    const workers = await connect().workers()
    if (json) return printJson(workers)
    const rows = workers.map(({ host, pid, alive, pool, running, capacity, version, last_seen }) => [
      `${host}:${pid}`,
      alive ? 'alive' : 'silent',
      pool,
      `${running} of ${capacity}`,
      version,
      localTime(last_seen),
    ])
    printRows(['WORKER', 'STATE', 'POOL', 'JOBS', 'VERSION', 'LAST SEEN'], rows)
  },

  async audit({ json, ...flags }: AuditQuery & SearchFlags & Flags) {
    const { items, incomplete } = await connect(flags).audit(searchOf(flags))
    if (incomplete) warn(`older records are left out: ${incomplete}`)
    if (json) return printJson(items)
    const rows = items.map((record) => [
      localTime(Date.parse(record.time) / 1000),
      record.actor,
      Object.values(describeRecord(record)).join(' '),
      foldHosts(record.hosts ?? []),
      record.outcome,
      shortId(record.jid ?? ''),
    ])
    printRows(['WHEN', 'WHO', 'WHAT', 'HOSTS', 'OUTCOME', 'JOB'], rows)
  },

  async whoami({ json }: Flags) {
    const client = connect()
    const principal = await client.whoami()
    if (json) return printJson(principal)
    const { name, role, hosts = 'all', allow, credentials, needs_approval } = principal
    const rows = [
      ['role', needs_approval ? `${role}, whose changes need approval` : role],
      ['projects', (await client.projects()).map((project) => project.name).join(', ')],
      ['hosts', hosts],
      ['operations', role === 'viewer' || role === 'approver' ? 'none' : (allow?.join(', ') ?? 'all')],
      ...(credentials ? [['credentials', credentials.join(', ')]] : []),
    ]
    printTable(
      ['name', inert(name)],
      rows.map((row) => row.map(inert)),
    )
  },
}
