import { setTimeout as sleep } from 'node:timers/promises'
import { ApiError, type Client, isPassing } from '@exed/client'
import { shortId } from '@exed/client/format'
import type { Job } from '@exed/core'
import { type Block, endOfRun, passagesOf, TextWriter } from '@exed/log'
import { Display, retryHint } from './display.js'
import { coloured, inert, type Progress } from './terminal.js'

const TICK_MS = 250
const WAITING_NOTICE_MS = 1500
const PATIENCE_MS = 120_000

/** Follows a job to its end. A runbook's run is shown as the jobs of its steps, one after another. */
export class Following {
  constructor(
    private readonly client: Client,
    private readonly progress: Progress,
    private readonly verbose: boolean,
  ) {}

  async show(jid: string): Promise<Job> {
    const job = await this.client.job(jid)
    return job.steps ? this.showRun(jid, true) : this.showJob(job, true)
  }

  async quietly(jid: string, display?: Display): Promise<Job> {
    const stopMentioning = this.mentionWaiting(jid)
    const onInterruption = (error?: Error) =>
      this.tell(error ? `${error.message}; trying again` : 'connected again')
    try {
      for await (const event of this.client.events(jid, { onInterruption, notes: true })) {
        if (event.type === 'end') return event.job
        display?.take(event)
      }
      return await this.client.job(jid)
    } catch (error) {
      this.tell(`lost sight of job ${jid}, which may still be running`)
      throw error
    } finally {
      stopMentioning()
    }
  }

  private async showJob(job: Job, withHint: boolean): Promise<Job> {
    const display = new Display(job, this.verbose, this.progress)
    const ticker = setInterval(() => display.tick(), TICK_MS)
    const ended = await this.quietly(job.jid, display).finally(() => clearInterval(ticker))
    display.conclude(ended, withHint)
    return ended
  }

  private async showRun(jid: string, withHint: boolean): Promise<Job> {
    const writer = new TextWriter(coloured())
    const print = (blocks: Block[]) => process.stdout.write(writer.write(blocks))
    const stopMentioning = this.mentionWaiting(jid)
    for await (const passage of passagesOf(
      () => this.patiently(jid),
      () => sleep(TICK_MS),
    )) {
      stopMentioning()
      print(passage.blocks)
      if (passage.gate)
        this.tell(
          `an admin or approver other than its starter lets it go on with: exed jobs approve ${shortId(jid)}`,
        )
      const step =
        passage.jid && (await this.patiently(passage.jid).catch((error: unknown) => this.unlessGone(error)))
      if (step) await (step.steps ? this.showRun(step.jid, false) : this.showJob(step, false))
    }
    stopMentioning()
    const run = await this.quietly(jid)
    const blocks = endOfRun(run)
    blocks.at(-1)!.detail = `(job ${shortId(jid)})`
    print(blocks)
    if (withHint) process.stdout.write(retryHint(run))
    return run
  }

  private unlessGone(error: unknown): undefined {
    if (!(error instanceof ApiError && error.status === 404)) throw error
    this.tell(error.message)
  }

  /** Waits out a restart of the server, as a stream of events does. */
  private async patiently(jid: string): Promise<Job> {
    for (const since = performance.now(); ; await sleep(TICK_MS)) {
      try {
        return await this.client.job(jid)
      } catch (error) {
        if (!isPassing(error) || performance.now() - since > PATIENCE_MS) throw error
      }
    }
  }

  private mentionWaiting(jid: string): () => void {
    const timer = setTimeout(() => {
      this.client.job(jid).then(
        ({ waiting }) => waiting && this.tell(`job ${jid} waits: ${waiting.message}`),
        () => {},
      )
    }, WAITING_NOTICE_MS)
    return () => clearTimeout(timer)
  }

  private tell(text: string): void {
    this.progress.clear()
    console.error(`exed: ${inert(text)}`)
  }
}
