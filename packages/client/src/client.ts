// Only types come from the main entry of @exed/core, which keeps this quick to load and small in a browser.
import type {
  AuditRecord,
  DriftView,
  Entry,
  FreezeRequest,
  FreezeView,
  GetOperation,
  GetQuery,
  HostView,
  Job,
  JobActions,
  NewToken,
  OperationName,
  PluginView,
  PostBody,
  Preview,
  Principal,
  ProjectChoice,
  ProjectView,
  RunbookView,
  ScheduleRequest,
  ScheduleView,
  SessionView,
  StartFields,
  TokenRequest,
  TokenView,
  WorkerView,
} from '@exed/core'
import { ApiError, ConnectionError, isPassing, unknownOutcome } from './errors.js'
import type { JobEvent, NoteEvent } from './events.js'
import { follow, type FollowOptions } from './follow.js'
import { beforeRetry, type ClientOptions, Http, jsonOf, type Page, warningsOf } from './http.js'
import type { AuditQuery, JobQuery, LogQuery } from './queries.js'

const PATHS = { task: '/tasks' } as Partial<Record<OperationName, string>>
export const pathOf = (operation: OperationName) => PATHS[operation] ?? `/${operation}`

const SUBMIT_TRIES = 3

const jobPath = (jid: string) => `/jobs/${encodeURIComponent(jid)}`
const schedulePath = (name: string) => `/schedules/${encodeURIComponent(name)}`
const freezePath = (name: string) => `/freezes/${encodeURIComponent(name)}`

export class Client {
  readonly http: Http
  private readonly choice: ProjectChoice

  constructor(options: ClientOptions) {
    this.http = new Http(options)
    this.choice = { project: options.project, ref: options.ref }
  }

  /** Runs an operation at once, with no job. */
  run<Name extends GetOperation>(
    operation: Name,
    query: GetQuery<Name>,
    signal?: AbortSignal,
  ): Promise<Record<string, Entry>> {
    return this.http.json('GET', pathOf(operation), { query: this.within(query), signal })
  }

  /** Queues a job and returns its jid. If the answer is lost it asks again, which cannot make a second job. */
  submit<Name extends OperationName>(
    operation: Name,
    body: PostBody<Name>,
    idempotencyKey?: string,
  ): Promise<string> {
    return this.createJob(pathOf(operation), this.within(body), idempotencyKey)
  }

  /** The hosts that `submit` would run on now. It throws if the request is not valid, or not the caller's to make. */
  preview<Name extends OperationName>(operate: Name, body: PostBody<Name>): Promise<Preview> {
    return this.http.json('POST', '/preview', { body: { operate, request: this.within(body) } })
  }

  /** Each of a job's events once and in order, across dropped connections. The last is "end". */
  events(jid: string, options: FollowOptions & { notes: true }): AsyncGenerator<JobEvent | NoteEvent>
  events(jid: string, options?: FollowOptions): AsyncGenerator<JobEvent>
  events(jid: string, options: FollowOptions & { notes?: true } = {}): AsyncGenerator<JobEvent | NoteEvent> {
    return follow(this.http, `${jobPath(jid)}/events`, options)
  }

  /** A jid from its first four characters or more, in whichever project. */
  async wholeId(given: string): Promise<string> {
    if (!/^[\da-f][\da-f-]{3,34}$/i.test(given)) return given
    const { items } = await this.http.page<string>('/jobs', { prefix: given.toLowerCase(), limit: 5 })
    if (items.length > 1)
      throw new ApiError(400, `"${given}" is the start of several jobs: ${items.join(', ')}`, 'bad_parameter')
    if (!items[0]) throw new ApiError(404, `there is no job "${given}"`, 'no_such_job')
    return items[0]
  }

  /** A job's log, in pieces of text. */
  async *log(jid: string, query: LogQuery = {}, signal?: AbortSignal): AsyncGenerator<string> {
    yield* (await this.http.open('GET', `${jobPath(jid)}/log`, { query, signal })).text
  }

  job(jid: string, { outputs = false } = {}): Promise<Job> {
    return this.http.json('GET', jobPath(jid), { query: { outputs } })
  }

  jobs(query: JobQuery = {}): Promise<Page<Job>> {
    return this.http.page('/jobs', { limit: 50, project: this.choice.project, ...query, detail: true })
  }

  async cancel(jid: string): Promise<void> {
    await this.http.json('POST', `${jobPath(jid)}/cancel`)
  }

  retry(jid: string, hosts: 'failed' | 'all' = 'failed', start: StartFields = {}): Promise<string> {
    return this.createJob(`${jobPath(jid)}/retry`, { hosts, ...start })
  }

  /** Does what a dry run has planned. Returns the jid of the real job. With "planned", it may have failed on other hosts. */
  apply(plan: string, hosts?: 'planned', start?: StartFields): Promise<string> {
    return this.createJob(`${jobPath(plan)}/apply`, (hosts ?? start) && { hosts, ...start })
  }

  /** What this caller could do with a job now, and why not. */
  actions(jid: string): Promise<JobActions> {
    return this.http.json('GET', `${jobPath(jid)}/actions`)
  }

  /** For a runbook, `step` is the approval that is meant, or "" for that of the run as a whole. */
  approve(jid: string, step?: string, reason?: string): Promise<Job> {
    // An older server takes no body.
    const body = reason ? { reason } : undefined
    return this.http.json('POST', `${jobPath(jid)}/approve`, { query: { step }, body })
  }

  reject(jid: string, step?: string, reason?: string): Promise<Job> {
    return this.http.json('POST', `${jobPath(jid)}/reject`, { query: { step }, body: { reason } })
  }

  /** The approvals that a run waits at, with those of the runbooks among its steps. `path` is the `step` for each. */
  async gates({ steps = [] }: Job): Promise<{ path: string; question: string }[]> {
    const lists = steps.map(async ({ name, phase, approve, operate, jid }) => {
      if (approve && phase === 'awaiting_approval') return [{ path: name, question: approve }]
      if (operate !== 'runbook' || (phase !== 'running' && phase !== 'awaiting_approval')) return []
      const inner = await this.job(jid!).then(
        (run) => this.gates(run),
        () => [],
      )
      return inner.map((gate) => ({ ...gate, path: `${name}/${gate.path}` }))
    })
    return (await Promise.all(lists)).flat()
  }

  deleteJob(jid: string): Promise<void> {
    return this.http.json('DELETE', jobPath(jid))
  }

  async hosts(pattern?: string, ref?: string): Promise<string[]> {
    return (await this.selection(pattern, ref)).hosts
  }

  /** `isPartial` says that the pattern also selects hosts that are not the caller's, so that a run on it is refused. */
  async selection(pattern?: string, ref?: string): Promise<Preview & { isPartial: boolean }> {
    const response = await this.http.open('GET', '/targets', { query: { pattern, ...this.within({ ref }) } })
    const hosts = (await jsonOf(response)) as string[]
    return { hosts, warnings: warningsOf(response), isPartial: response.header('exed-partial') === 'true' }
  }

  host(name: string): Promise<HostView> {
    return this.http.json('GET', `/hosts/${encodeURIComponent(name)}`, { query: this.choice })
  }

  groups(): Promise<Record<string, string[]>> {
    return this.http.json('GET', '/groups', { query: this.choice })
  }

  refreshInventory(): Promise<{ hosts: number }> {
    return this.http.json('POST', '/inventory/refresh', { query: this.choice })
  }

  list(kind: 'playbooks' | 'roles'): Promise<string[]> {
    return this.http.json('GET', `/${kind}`, { query: this.choice })
  }

  runbooks(): Promise<RunbookView[]> {
    return this.http.json('GET', '/runbooks', { query: this.choice })
  }

  runbook(name: string): Promise<RunbookView> {
    return this.http.json('GET', `/runbooks/${encodeURIComponent(name)}`, { query: this.choice })
  }

  drift(): Promise<DriftView[]> {
    return this.http.json('GET', '/drift', { query: { project: this.choice.project } })
  }

  plugins(kind: 'task' | 'release'): Promise<PluginView[]> {
    return this.http.json('GET', pathOf(kind), { query: kind === 'release' ? { detail: true } : {} })
  }

  schedules(): Promise<ScheduleView[]> {
    return this.http.json('GET', '/schedules', { query: { project: this.choice.project } })
  }

  schedule(name: string): Promise<ScheduleView> {
    return this.http.json('GET', schedulePath(name))
  }

  putSchedule(name: string, body: ScheduleRequest, only?: 'create' | 'replace'): Promise<ScheduleView> {
    return this.http.json('PUT', schedulePath(name), {
      query: { only },
      body: body.project ? body : { ...body, request: this.within(body.request) },
    })
  }

  pauseSchedule(name: string): Promise<ScheduleView> {
    return this.http.json('POST', `${schedulePath(name)}/pause`)
  }

  resumeSchedule(name: string): Promise<ScheduleView> {
    return this.http.json('POST', `${schedulePath(name)}/resume`)
  }

  /** Returns the jid. */
  runSchedule(name: string, start?: StartFields): Promise<string> {
    return this.createJob(`${schedulePath(name)}/run`, start)
  }

  deleteSchedule(name: string): Promise<void> {
    return this.http.json('DELETE', schedulePath(name))
  }

  freezes(): Promise<FreezeView[]> {
    return this.http.json('GET', '/freezes', { query: { project: this.choice.project } })
  }

  freeze(name: string): Promise<FreezeView> {
    return this.http.json('GET', freezePath(name))
  }

  putFreeze(name: string, body: FreezeRequest): Promise<FreezeView> {
    return this.http.json('PUT', freezePath(name), {
      body: { ...body, project: body.project ?? this.choice.project },
    })
  }

  deleteFreeze(name: string): Promise<void> {
    return this.http.json('DELETE', freezePath(name))
  }

  projects(): Promise<ProjectView[]> {
    return this.http.json('GET', '/projects')
  }

  /** Fetches a project's repository now. */
  sync(project = this.choice.project ?? 'default'): Promise<ProjectView> {
    return this.http.json('POST', `/projects/${encodeURIComponent(project)}/sync`)
  }

  workers(): Promise<WorkerView[]> {
    return this.http.json('GET', '/workers')
  }

  audit(query: AuditQuery = {}): Promise<Page<AuditRecord>> {
    return this.http.page('/audit', { project: this.choice.project, ...query })
  }

  whoami(): Promise<Principal> {
    return this.http.json('GET', '/whoami')
  }

  tokens(): Promise<TokenView[]> {
    return this.http.json('GET', '/tokens')
  }

  /** Returns the token, which is shown only this once. */
  async createToken(body: TokenRequest): Promise<string> {
    return (await this.newToken(body)).token
  }

  /** The same, with what about it may be a mistake. */
  newToken(body: TokenRequest): Promise<NewToken> {
    return this.http.json('POST', '/tokens', { body })
  }

  revokeToken(name: string): Promise<void> {
    return this.http.json('DELETE', `/tokens/${encodeURIComponent(name)}`)
  }

  sessions(): Promise<SessionView[]> {
    return this.http.json('GET', '/sessions')
  }

  endSession(id: string): Promise<void> {
    return this.http.json('DELETE', `/sessions/${encodeURIComponent(id)}`)
  }

  logOut(): Promise<void> {
    return this.http.json('POST', '/logout')
  }

  private within(fields: ProjectChoice): object {
    if (fields.project && fields.project !== this.choice.project) return fields
    return { ...fields, project: this.choice.project, ref: fields.ref ?? this.choice.ref }
  }

  private async createJob(
    path: string,
    body?: object,
    key = crypto.getRandomValues(new Uint32Array(4)).join('-'),
  ): Promise<string> {
    for (let tries = 1; ; tries++) {
      try {
        return (
          await this.http.json<{ jid: string }>('POST', path, { body, headers: { 'idempotency-key': key } })
        ).jid
      } catch (error) {
        // Once an answer has been lost, "not now" says nothing of the job that the first try may have made.
        const isInDoubt = tries > 1 && error instanceof ApiError && isPassing(error)
        if (!isInDoubt && !(error instanceof ConnectionError)) throw error
        if (tries === SUBMIT_TRIES) throw isInDoubt ? unknownOutcome(error) : error
        await beforeRetry()
      }
    }
  }
}
