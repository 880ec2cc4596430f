import { type Static, Type } from '@sinclair/typebox'
import { PHASES } from './job.js'
import { OPERATION_NAMES } from './operations.js'
import { ProjectFields } from './project.js'
import { choice } from './schema.js'

export const PreviewBody = Type.Object(
  {
    operate: choice(OPERATION_NAMES),
    request: Type.Record(Type.String(), Type.Unknown(), { description: "That operation's POST body" }),
  },
  { title: 'PreviewRequest', additionalProperties: false },
)

export const PreviewSchema = Type.Object(
  { hosts: Type.Array(Type.String()), warnings: Type.Array(Type.String()) },
  { title: 'Preview' },
)

export const ScheduleTimes = {
  cron: Type.Optional(Type.String({ maxLength: 200, description: 'Five fields, or six with seconds first' })),
  rrule: Type.Optional(
    Type.String({
      maxLength: 2000,
      description: 'In place of cron: a rule of RFC 5545, as in FREQ=MONTHLY;BYDAY=-1FR;BYHOUR=3',
    }),
  ),
  tz: Type.Optional(Type.String({ maxLength: 100, description: 'An IANA time zone; UTC by default' })),
}

export const ScheduleBody = Type.Object(
  {
    ...ScheduleTimes,
    ...PreviewBody.properties,
    project: ProjectFields.project,
    paused: Type.Optional(
      Type.Boolean({ description: 'A schedule that is replaced stays as it was, unless this is given' }),
    ),
  },
  { title: 'ScheduleRequest', additionalProperties: false },
)

export const ScheduleSchema = Type.Object(
  {
    name: Type.String(),
    ...ScheduleBody.properties,
    project: Type.String(),
    dtstart: Type.Optional(
      Type.String({ description: 'For a rule that has no DTSTART: the one that it was given' }),
    ),
    paused: Type.Boolean(),
    owner: Type.String(),
    declared: Type.Optional(
      Type.Boolean({ description: "It stands in its runbook's file, and is changed there" }),
    ),
    next_run: Type.Integer({
      description: 'In Unix seconds; 0 while it is paused, and once its rule has run out',
    }),
    last_run: Type.Union([
      Type.Null(),
      Type.Object({
        at: Type.Integer(),
        outcome: choice(['started', 'skipped', 'failed']),
        jid: Type.Optional(Type.String({ description: 'The last job that it made' })),
        phase: Type.Optional(choice(PHASES, { description: "That job's, for as long as it is kept" })),
        message: Type.Optional(Type.String()),
      }),
    ]),
  },
  { title: 'Schedule' },
)

export const WorkerSchema = Type.Object(
  {
    id: Type.String(),
    host: Type.String(),
    pid: Type.Integer(),
    pool: Type.String(),
    version: Type.String(),
    running: Type.Integer({ description: 'Jobs that it has now' }),
    capacity: Type.Integer(),
    links: Type.Integer({ description: 'Held SSH connections' }),
    features: Type.Optional(
      Type.Array(Type.String(), { description: 'What it can run that a worker of request format 3 cannot' }),
    ),
    token: Type.Optional(Type.String({ description: 'For a worker that dials out: the name of its token' })),
    projects: Type.Optional(
      Type.Array(Type.String(), { description: 'Likewise: the only ones that it serves' }),
    ),
    last_seen: Type.Integer({ description: 'In Unix seconds' }),
    alive: Type.Boolean(),
  },
  { title: 'Worker' },
)

export const PluginSchema = Type.Object(
  {
    name: Type.String(),
    type: Type.String(),
    description: Type.Optional(Type.String()),
    options: Type.Optional(Type.Unknown({ description: 'A JSON Schema' })),
    check: Type.Optional(Type.Boolean({ description: 'Whether it can do a dry run' })),
    query: Type.Optional(Type.Boolean({ description: 'Whether it can report its state' })),
  },
  { title: 'Plugin' },
)

export const AuditSchema = Type.Object(
  {
    time: Type.String(),
    actor: Type.String(),
    identity: Type.Optional(
      Type.String({ description: 'For one who came through an issuer: that, and the subject' }),
    ),
    ip: Type.Optional(Type.String()),
    action: Type.String({
      description: "An operation's name, or end, cancel, retry, delete, approve and the like",
    }),
    outcome: Type.String(),
    operate: Type.Optional(Type.String()),
    project: Type.Optional(Type.String()),
    commit: Type.Optional(Type.String()),
    args: Type.Optional(Type.Unknown({ description: 'With no secret in it' })),
    hosts: Type.Optional(Type.Array(Type.String())),
    jid: Type.Optional(Type.String()),
    schedule: Type.Optional(
      Type.String({ description: 'The schedule that it is about, or that made its job' }),
    ),
    method: Type.Optional(Type.String()),
    path: Type.Optional(Type.String()),
    status: Type.Optional(Type.Integer()),
    message: Type.Optional(Type.String()),
    reqId: Type.Optional(Type.String()),
  },
  { title: 'AuditRecord' },
)

export const DriftSchema = Type.Object(
  {
    host: Type.String(),
    project: Type.String(),
    schedule: Type.String(),
    jid: Type.String({ description: 'The latest dry run that would change the host' }),
    since: Type.Integer({ description: 'When the first did, in Unix seconds' }),
  },
  { title: 'Drift' },
)

export const HostSchema = Type.Object(
  {
    name: Type.String(),
    groups: Type.Array(Type.String()),
    facts: Type.Record(Type.String(), Type.Unknown(), {
      description: 'From the latest /facter or run that gathered any',
    }),
    facts_at: Type.Union([Type.Integer(), Type.Null()], { description: 'In Unix seconds' }),
    held_by: Type.Union([Type.String(), Type.Null()], {
      description: 'The jid of the job that has its lock',
    }),
    drift: Type.Array(DriftSchema, { description: 'The scheduled dry runs that would change it' }),
    history_incomplete: Type.Optional(Type.String({ description: 'Why older jobs may be missing from it' })),
    history: Type.Array(
      Type.Object({
        jid: Type.String(),
        operate: Type.String(),
        operate_args: Type.Record(Type.String(), Type.Unknown()),
        project: Type.String(),
        endat: Type.Integer(),
        status: Type.Integer({ description: "This host's verdict" }),
        outcome: Type.String({ description: 'The same as a word, which may also be "stopped" or "not run"' }),
        check: Type.Boolean({ description: 'Whether it was a dry run' }),
      }),
      { description: 'Its latest jobs that have ended, newest first' },
    ),
  },
  { title: 'Host' },
)

export type DriftView = Static<typeof DriftSchema>
export type HostView = Static<typeof HostSchema>
export type Preview = Static<typeof PreviewSchema>
export type ScheduleRequest = Static<typeof ScheduleBody>
export type ScheduleView = Static<typeof ScheduleSchema>
export type WorkerView = Static<typeof WorkerSchema>
export type PluginView = Static<typeof PluginSchema>
export type AuditRecord = Static<typeof AuditSchema>
