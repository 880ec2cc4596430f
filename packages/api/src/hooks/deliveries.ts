import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { audienceOf } from '@exed/admission'
import { DEFAULT_PROJECT, ERROR_STATUS, ExedError, redactUrls } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { repeat, unlessAborted } from '@exed/core/service'
import { type Answer, type Arrival, DEFAULT_POOL, isOutage, type JobSpec, unmadeJob } from '@exed/store'
import { type Asker, audit, auditRefusal } from '../access/audit-trail.js'
import type { Context } from '../context.js'
import { syncProject } from '../routes/projects.js'
import { askerOf, type Errand, inboxOf, startRun } from './errand.js'
import { planPullRequest, reportRefusal } from './pull-request.js'

const [HOLD_MS, RENEW_MS, LOOK_MS, ANSWER_POLL_MS] = [LEASE.giveUpMs, 2 * LEASE.beatMs, LEASE.beatMs, 20]
/** For how long a run that may yet become possible is tried again, and the pauses between. */
const [PATIENCE_MS, SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS] = [3_600_000, 1000, 60_000]
/** An answer that comes in a sender's last moment may not reach it. */
const MARGIN_MS = 250
const LET_GO_MS = 1

/** The conflict is with the unconfirmed job of an earlier attempt, which was withdrawn at that very moment. */
const mayPass = ({ code }: ExedError) =>
  code === 'idempotency_conflict' || [429, 503].includes(ERROR_STATUS[code])

const abandoned = () =>
  new ExedError(
    'redis_unavailable',
    'its API lost Redis before it had accepted it, so nothing ran; send it again',
  )

/** Carries out the deliveries in Redis, whichever API took them in. */
export class Deliveries {
  private readonly working = new Map<string, Promise<void>>()
  /** By hook, the last delivery that could not be opened. */
  private readonly unopened = new Map<string, string>()

  constructor(private readonly context: Context) {}

  /** Looks out for those that wait, as after a crash. Returns the function that stops it. */
  watch(): () => Promise<void> {
    const { config, store, log } = this.context
    const stop = repeat(LOOK_MS, log, async () => {
      for (const hook of await store.inbox.waiting())
        if (config.hooks.some(({ name, forge }) => inboxOf(name, forge) === hook)) this.attendTo(hook)
    })
    return async () => {
      stop()
      await Promise.all(this.working.values())
    }
  }

  /** Stores it, and waits for its answer until `deadline`, by `performance.now()`. It goes on without one. */
  async submit(errand: Errand, deadline: number): Promise<{ isNew: boolean; answer?: Answer }> {
    const { store, keyring, config, closing } = this.context
    const { runbook, delivery } = errand
    const hook = inboxOf(errand.hook, errand.pullRequest)
    // A sync that is asked for twice is done twice.
    const id = runbook ? delivery : randomUUID()
    const waitsMs = deadline - performance.now() - MARGIN_MS
    // Only the runbook can say which inputs are secret, so all are sealed.
    const isNew = await store.inbox.put(hook, id, keyring.seal(errand), waitsMs, config.limits.max_queued)
    for (;;) {
      this.attendTo(hook)
      await sleep(ANSWER_POLL_MS)
      const isLast = performance.now() > deadline || closing.aborted
      const answer = await store.inbox.answerTo(hook, id).catch(() => undefined)
      if (answer || isLast) return { isNew, answer }
    }
  }

  private attendTo(hook: string): void {
    const { closing, log } = this.context
    if (this.working.has(hook) || closing.aborted) return
    const work = this.workOff(hook).catch((error: unknown) => {
      if (!isOutage(error) && !closing.aborted) log.error({ err: error, hook }, 'deliveries are held up')
    })
    this.working.set(
      hook,
      work.finally(() => this.working.delete(hook)),
    )
  }

  private async workOff(hook: string): Promise<void> {
    const { store, closing } = this.context
    const owner = randomUUID()
    const hold = (ms: number) => store.inbox.hold(hook, owner, ms).catch(() => {})
    const renewing = setInterval(() => void hold(HOLD_MS), RENEW_MS)
    let pauseMs: number | undefined
    try {
      for (let batch; !pauseMs && (batch = await store.inbox.take(hook, owner, HOLD_MS)).length > 0;)
        pauseMs = await unlessAborted(this.carryOut(hook, batch), closing)
    } catch (error) {
      pauseMs = closing.aborted ? LET_GO_MS : SHORTEST_PAUSE_MS
      throw error
    } finally {
      clearInterval(renewing)
      if (pauseMs) await hold(pauseMs)
    }
  }

  /** Returns how long to wait, if one cannot be done yet. Those after it wait too, or an older push would be the last to run. */
  private async carryOut(hook: string, batch: Arrival[]): Promise<number | undefined> {
    const { context } = this
    const { store, keyring, closing, log } = context
    // One fetch serves all that came before it began.
    const fetches = new Map<string, Promise<void>>()
    for (const arrival of batch) {
      if (this.isAnothers(hook, arrival)) return LET_GO_MS
      let errand: Errand | undefined
      let asker: Asker | undefined
      try {
        errand = keyring.open<Errand>(arrival.parcel)
        asker = askerOf(errand)
        if (arrival.isAbandoned) {
          await this.giveUp(hook, arrival, abandoned(), errand, asker)
          continue
        }
        const kind = `${errand.project} ${Boolean(errand.runbook)}`
        if (!fetches.has(kind)) fetches.set(kind, this.fetchFor(errand))
        await fetches.get(kind)
        closing.throwIfAborted()
        const jid =
          errand.runbook && (await (errand.pullRequest ? planPullRequest : startRun)(context, asker, errand))
        if ((await store.inbox.settle(hook, arrival.id, { jid })) && !errand.runbook)
          audit(context, asker, 'synced')
      } catch (error) {
        if (isOutage(error) || closing.aborted) throw error
        if (!ExedError.is(error)) log.error({ err: error, hook, reqId: asker?.id }, 'a delivery failed')
        const refusal = ExedError.is(error)
          ? error
          : new ExedError('internal', 'internal error; the log has the details')
        if (!errand?.runbook || !mayPass(refusal) || arrival.ageMs > PATIENCE_MS) {
          await this.giveUp(hook, arrival, refusal, errand, asker)
          continue
        }
        log.warn(
          { hook, reqId: asker!.id },
          `a delivery waits, and is tried again: ${redactUrls(refusal.message)}`,
        )
        return Math.min(Math.max(arrival.ageMs / 4, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS)
      }
    }
    return undefined
  }

  /** An API with another key has taken it in, and may well be there to carry it out. */
  private isAnothers(hook: string, { id, parcel, ageMs }: Arrival): boolean {
    if (ageMs > PATIENCE_MS || this.context.keyring.canOpen(parcel)) return false
    if (this.unopened.get(hook) !== id)
      this.context.log.warn(
        { hook },
        'a delivery waits for an API that has its key; give all the same [auth] secret_key',
      )
    this.unopened.set(hook, id)
    return true
  }

  private async fetchFor({ project: name, runbook }: Errand): Promise<void> {
    const project = this.context.projects.get(name)
    // The push may be to this very project. If that fetch fails, the job has a warning.
    await (runbook ? project.follower?.sync() : syncProject(this.context, project))
  }

  private async giveUp(hook: string, { id }: Arrival, refusal: ExedError, errand?: Errand, asker?: Asker) {
    const { context } = this
    const { code, message } = refusal
    const { runbook = '', project = DEFAULT_PROJECT } = errand ?? {}
    const spec: JobSpec = {
      operate: 'runbook',
      params: { runbook },
      options: {},
      hosts: [],
      actor: `hook:${errand?.hook ?? hook}`,
      project: project === DEFAULT_PROJECT ? undefined : project,
      pool: DEFAULT_POOL,
      onConflict: 'queue',
    }
    const why = `a delivery to the hook ${hook} could not start its run: ${redactUrls(message)}`
    if (errand?.pullRequest) await reportRefusal(context, errand, refusal)
    // What is wrong with a sync is the project's error, and a pull request shows its own.
    const unmade =
      errand && (!runbook || errand.pullRequest)
        ? undefined
        : unmadeJob(spec, why, audienceOf(context.config.webhooks, spec))
    if (
      !(await context.store.inbox.settle(
        hook,
        id,
        { refusal: { code, message: redactUrls(message) } },
        unmade,
      ))
    )
      return
    if (asker) auditRefusal(context, asker, refusal)
    context.log.warn({ hook, reqId: asker?.id }, `a delivery failed: ${redactUrls(message)}`)
  }
}
