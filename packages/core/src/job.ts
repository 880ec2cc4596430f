import { type Static, Type } from '@sinclair/typebox'
import type { Entry } from './entries.js'
import { choice } from './schema.js'

export const JobState = { done: 0, running: 1, failure: 2 } as const
export type JobState = (typeof JobState)[keyof typeof JobState]

export const PHASE_STATE = {
  awaiting_approval: JobState.running,
  queued: JobState.running,
  running: JobState.running,
  done: JobState.done,
  failed: JobState.failure,
  cancelled: JobState.failure,
  timed_out: JobState.failure,
  lost: JobState.failure,
} as const

export type Phase = keyof typeof PHASE_STATE
export type EndPhase = Exclude<Phase, 'awaiting_approval' | 'queued' | 'running'>
export const PHASES = Object.keys(PHASE_STATE) as Phase[]

export const EntrySchema = Type.Unsafe<Entry>(
  Type.Object(
    { status: Type.Integer(), msg: Type.Optional(Type.String()), truncated: Type.Optional(Type.Boolean()) },
    { title: 'Entry', additionalProperties: true },
  ),
)

/** The lists of steps in a runbook, in the order in which they run. */
export const STEP_SECTIONS = ['steps', 'on_failure', 'always'] as const

/** How a step can have fared, for one that follows it. */
export const STEP_CONDITIONS = ['success', 'failure', 'always'] as const

const stepNames = Type.Optional(Type.Array(Type.String()))

const DECISION = {
  approved_by: Type.Optional(Type.String()),
  rejected_by: Type.Optional(Type.String()),
  reason: Type.Optional(Type.String({ description: 'What its approver or rejecter said' })),
}

export const StepSchema = Type.Object(
  {
    name: Type.String(),
    phase: choice(['pending', 'skipped', ...PHASES]),
    jid: Type.Union([Type.String(), Type.Null()], { description: 'Its job, once it has one' }),
    section: choice(STEP_SECTIONS),
    stage: Type.Integer({
      description: 'Steps with the same number run in parallel. In a graph it is their depth',
    }),
    after: Type.Optional(
      Type.Object(
        { success: stepNames, failure: stepNames, always: stepNames },
        { description: 'In a graph: the steps that it follows' },
      ),
    ),
    join: Type.Optional(choice(['all', 'any'])),
    operate: Type.Optional(Type.String()),
    project: Type.Optional(Type.String({ description: "If it is not the run's" })),
    wait: Type.Optional(Type.Number({ description: 'For how many seconds, if the step only waits' })),
    refresh: Type.Optional(choice(['inventory'])),
    subject: Type.Optional(
      Type.String({ description: 'The start of its command, playbook, role or the like' }),
    ),
    approve: Type.Optional(Type.String({ description: 'The question, if the step is an approval' })),
    ...DECISION,
    until: Type.Optional(
      Type.Integer({ description: 'When its wait, its question or its delay is over, in Unix seconds' }),
    ),
    tries: Type.Optional(Type.Array(Type.String(), { description: 'The jobs of its earlier tries' })),
    handled: Type.Optional(Type.Boolean({ description: 'It failed, and another step follows that' })),
    message: Type.Optional(Type.String({ description: 'Why it failed, was skipped or waits' })),
    reused: Type.Optional(Type.Boolean({ description: 'It was done in the run of which this is a retry' })),
  },
  { title: 'Step' },
)

export type StepView = Static<typeof StepSchema>

export const MatchSchema = Type.Object(
  {
    host: Type.String(),
    step: Type.String({ description: 'Its name; empty for a command' }),
    line: Type.String({ description: 'Of a long line, the 400 characters around the text' }),
  },
  { title: 'Match' },
)

export type Match = Static<typeof MatchSchema>

export const JobSchema = Type.Object(
  {
    jid: Type.String(),
    taskid: Type.String({ description: 'The same as jid' }),
    state: choice([0, 1, 2], { description: '0 done, 1 queued or running, 2 failure' }),
    phase: choice(PHASES),
    error: Type.String({ description: 'Why the job did not succeed; empty otherwise' }),
    startat: Type.Integer({ description: 'When it was accepted, in Unix seconds' }),
    endat: Type.Integer({ description: 'When it ended; 0 until then' }),
    operate: Type.String(),
    operate_args: Type.Record(Type.String(), Type.Unknown()),
    targets: Type.Array(Type.String()),
    patterns: Type.Optional(
      Type.Array(Type.String(), {
        description: "For a playbook: its caller's targets, where they mean more than those hosts",
      }),
    ),
    hosts: Type.Record(Type.String(), Type.Integer(), { description: "Each host's verdict so far" }),
    warnings: Type.Array(Type.String()),
    stats: Type.Record(Type.String(), Type.Unknown(), { description: 'What the run gave to set_stats' }),
    host_stats: Type.Optional(
      Type.Record(Type.String(), Type.Record(Type.String(), Type.Unknown()), {
        description: 'The same, with per_host',
      }),
    ),
    slice_stats: Type.Optional(
      Type.Array(Type.Record(Type.String(), Type.Unknown()), {
        description: 'In place of stats, for each slice',
      }),
    ),
    unfinished: Type.Optional(
      Type.Array(Type.String(), { description: "Hosts whose work was cut short by others' failures" }),
    ),
    outputs_dropped: Type.Optional(Type.Boolean({ description: 'Its entries were dropped for max_history' })),
    project: Type.String(),
    ref: Type.Optional(Type.String({ description: 'The ref that its caller chose' })),
    commit: Type.Optional(Type.String({ description: "The commit of the project's files" })),
    local_changes: Type.Optional(
      Type.Boolean({
        description: 'For a workdir that is a git checkout: whether it differed from the commit',
      }),
    ),
    actor: Type.String(),
    pool: Type.String(),
    slices: Type.Optional(Type.Integer()),
    run_at: Type.Optional(Type.String({ description: 'The time before which it does not start, in UTC' })),
    override_freeze: Type.Optional(Type.String({ description: 'Why it may run despite any freeze' })),
    ...DECISION,
    retry_of: Type.Optional(Type.String()),
    retries: Type.Optional(
      Type.Array(Type.String(), { description: 'The jids of its latest retries, oldest first' }),
    ),
    not_run: Type.Optional(Type.Boolean({ description: 'It ended before it began, so no host was touched' })),
    steps: Type.Optional(Type.Array(StepSchema, { description: 'For a runbook' })),
    title: Type.Optional(Type.String({ description: 'For a runbook that has one' })),
    part_of: Type.Optional(
      Type.Object({ jid: Type.String(), step: Type.String() }, { description: 'For a step of a runbook' }),
    ),
    pull_request: Type.Optional(
      Type.Object(
        { forge: Type.String(), repository: Type.String(), number: Type.Integer() },
        { description: 'For the plan of a pull request, and its steps' },
      ),
    ),
    plan: Type.Optional(Type.String({ description: 'The jid of the dry run that it applies' })),
    applied_by: Type.Optional(
      Type.String({ description: 'For a dry run: the jid of the job that applies it' }),
    ),
    unjudged: Type.Optional(
      Type.Integer({ description: 'For a dry run that has ended: how many steps it could not judge' }),
    ),
    unjudged_steps: Type.Optional(
      Type.Array(Type.String(), { description: 'The names of the first of them' }),
    ),
    waiting: Type.Optional(
      Type.Object({
        reason: choice(['no_worker', 'workers_busy', 'host_held', 'approval', 'run_at', 'redis_refuses']),
        message: Type.String(),
        host: Type.Optional(Type.String()),
        jid: Type.Optional(Type.String()),
      }),
    ),
    matches: Type.Optional(
      Type.Array(MatchSchema, { description: 'In a search: the first 20 lines with the text' }),
    ),
    return_data: Type.Record(Type.String(), Type.Array(EntrySchema)),
  },
  { title: 'Job' },
)

export type Job = Static<typeof JobSchema>

const action = (description: string) =>
  Type.Optional(
    Type.Object(
      {
        hosts: Type.Optional(
          Type.Array(Type.String(), { description: 'If it would succeed: those that it is for' }),
        ),
        refusal: Type.Optional(
          Type.Object({ code: Type.String(), message: Type.String(), jid: Type.Optional(Type.String()) }),
        ),
      },
      { description },
    ),
  )

export const JobActionsSchema = Type.Object(
  {
    cancel: action('For a job that has not ended'),
    approve: action('For one that awaits approval'),
    reject: action('Likewise'),
    retry: action('For one that did not succeed, from where it failed'),
    retry_all: action('For one that has ended, as a whole'),
    apply: action('For a dry run that has ended, on the hosts that it planned'),
  },
  { title: 'JobActions' },
)

export type JobActions = Static<typeof JobActionsSchema>
