// Keeps each forge up to date with the plans of its pull requests. What is owed lies in Redis until it has arrived.
import { createHash, createHmac, randomUUID } from 'node:crypto'
import type { Hook } from '@exed/config'
import { messageOf } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { repeat } from '@exed/core/service'
import type { Runtime } from '@exed/runtime'
import { isOutage, type PlanOf, type PullRequestRecord, type Store } from '@exed/store'
import { findingsOf } from './findings.js'
import { ForgeApi } from './forge-api.js'
import { ForgeError, ForgeHttp } from './http.js'
import { commentOf, type PlanState, statusOf } from './report.js'

const POLL_MS = 500
/** Between two looks at a plan that runs, and at one that waits for a person. */
const [RUNNING_MS, WAITING_MS] = [1000, 5000]
const LONGEST_BACKOFF_MS = 300_000
/** At the longest backoff, about a week. */
const MOST_FAILURES = 2000

/** Returns the function that stops it. */
export function startReports(runtime: Runtime, store: Store): () => void {
  const stops = runtime.config.hooks
    .filter(({ forge }) => forge)
    .map((hook) => {
      const http = new ForgeHttp(hook.forge!)
      const reporter = new Reporter(runtime, store, hook, new ForgeApi(hook.forge!, http))
      const stop = repeat(POLL_MS, runtime.log, () => reporter.workOff())
      return () => (stop(), http.close())
    })
  return () => stops.forEach((stop) => stop())
}

class Reporter {
  private pausedUntil = 0

  constructor(
    private readonly runtime: Runtime,
    private readonly store: Store,
    private readonly hook: Hook,
    private readonly forge: ForgeApi,
  ) {}

  async workOff(): Promise<void> {
    const { pullRequests } = this.store
    const owner = randomUUID()
    while (performance.now() > this.pausedUntil) {
      const record = await pullRequests.take(this.hook.name, owner, LEASE.ms)
      if (!record) return
      const hold = () => pullRequests.hold(record.id, owner, LEASE.ms)
      const renewing = setInterval(() => void hold().catch(() => {}), LEASE.beatMs)
      try {
        const { finished, againMs } = await this.report(record, hold)
        await pullRequests.settle(this.hook.name, owner, record, finished, againMs)
      } finally {
        clearInterval(renewing)
      }
    }
  }

  /** Notes in `record.told` what has arrived. */
  private async report(record: PullRequestRecord, isStillOwn: () => Promise<boolean>) {
    const { plans, told, latest } = record
    const [finished, waits, failures]: [string[], number[], unknown[]] = [[], [], []]
    // A status that the forge refuses must not keep the comment from it.
    const attempt = async (call: () => Promise<void>) => {
      if (performance.now() < this.pausedUntil || !(await isStillOwn())) return
      await call().catch((error: unknown) => {
        if (isOutage(error)) throw error
        if (error instanceof ForgeError && error.pauseMs) this.pausedUntil = performance.now() + error.pauseMs
        failures.push(error)
      })
    }

    for (const plan of plans) {
      const state = await this.stateOf(plan)
      const status = statusOf(state)
      const isOvertaken = plan.id !== latest && plan.commit === plans.at(-1)!.commit
      if (!isOvertaken && told.statuses[plan.id] !== status.description)
        await attempt(async () => {
          await this.forge.setStatus(plan, `exed/${this.hook.name}`, status, this.linkTo(plan))
          told.statuses[plan.id] = status.description
        })
      if (plan.id === latest) await attempt(() => this.comment(record, state))
      if (!isOvertaken && status.state === 'pending')
        waits.push(state.job!.phase === 'awaiting_approval' ? WAITING_MS : RUNNING_MS)
      else if (plan.id !== latest && (isOvertaken || told.statuses[plan.id] === status.description)) {
        finished.push(plan.id)
        delete told.statuses[plan.id]
      }
    }
    if (failures.length > 0) return { finished, againMs: this.backOff(record, failures[0]) }
    told.failures = 0
    return { finished, againMs: waits.length > 0 ? Math.min(...waits) : undefined }
  }

  private async comment({ id, told }: PullRequestRecord, state: PlanState): Promise<void> {
    const { plan } = state
    const mark = `<!-- exed ${createHmac('sha256', this.hook.secret).update(`comment ${id}`).digest('hex').slice(0, 24)} -->`
    const body = `${mark}\n\n${commentOf(state, this.hook.runbook!, this.linkTo(plan))}`
    const digest = createHash('sha256').update(body).digest('base64url')
    if (told.comment === digest) return
    // It may have arrived although its answer did not.
    const known = told.commentId ?? (await this.forge.findComment(plan, mark))
    told.comment = undefined
    if (known !== undefined && (await this.forge.editComment(plan, known, body))) told.commentId = known
    else {
      told.commentId = undefined
      told.commentId = await this.forge.addComment(plan, body)
    }
    told.comment = digest
  }

  private async stateOf(plan: PlanOf): Promise<PlanState> {
    const [record] = plan.jid ? await this.store.jobs.getMany([plan.jid]) : []
    const job = record?.job
    return { plan, job, findings: job?.endat ? await findingsOf(this.store, job) : undefined }
  }

  private backOff({ id, told }: PullRequestRecord, error: unknown): number | undefined {
    const { log } = this.runtime
    const about = { forge: this.hook.forge!.name, pullRequest: id, attempt: ++told.failures }
    if (told.failures >= MOST_FAILURES) {
      log.error(about, `a plan's report is given up: ${messageOf(error)}`)
      return undefined
    }
    const backoffMs = Math.min(500 * 2 ** told.failures, LONGEST_BACKOFF_MS)
    const ms = Math.ceil(Math.max(backoffMs, this.pausedUntil - performance.now()))
    log.warn(
      about,
      `a plan's report failed, and is tried again in ${Math.ceil(ms / 1000)} s: ${messageOf(error)}`,
    )
    return ms
  }

  private linkTo({ jid }: PlanOf): string | undefined {
    const { public_url } = this.runtime.config.api
    return public_url && jid && `${public_url}/ui/#/jobs/${jid}`
  }
}
