import { formatDuration, hostsLeftUndone, shortId } from '@exed/client/format'
import type { Entry, Job } from '@exed/core'
import { type Block, describeProgress, Log, type LogEvent, tally, TextWriter } from '@exed/log'
import { coloured, inert, type Progress, warn } from './terminal.js'

/** Where there is no terminal, how often a step that takes long is mentioned. */
const REMINDER_MS = 30_000

/** The answer to a GET. */
export function printEntries(operate: string, entries: Record<string, Entry>): void {
  const log = new Log({ operate, operate_args: {}, targets: Object.keys(entries), startat: 0 })
  const blocks = Object.entries(entries).flatMap(([host, entry], id) =>
    log.take({ type: 'entry', id, at: 0, host, entry }),
  )
  const hosts = Object.fromEntries(Object.entries(entries).map(([host, { status }]) => [host, status]))
  const label = tally({ operate, hosts }, Object.keys(hosts))
  process.stdout.write(
    new TextWriter(coloured()).write([...blocks, ...log.flush(), { kind: 'remark', label }]),
  )
}

export function retryHint(job: Job): string {
  if (job.state !== 2 || (!job.steps && hostsLeftUndone(job).length === 0)) return ''
  const files =
    job.commit && job.local_changes === undefined ? `, at the same commit ${job.commit.slice(0, 8)}` : ''
  const hasTidied = job.steps?.some(({ section, jid }) => section !== 'steps' && jid)
  const caution = hasTidied
    ? 'If on_failure or always has undone earlier steps, add --all to start from the first.\n'
    : ''
  const what = job.steps
    ? 'go on from the step that did not succeed'
    : 'run it again on the hosts that did not succeed'
  return `To ${what}${files}: exed jobs retry ${shortId(job.jid)}\n${caution}`
}

/** Shows a job's events as they come. */
export class Display {
  private readonly log: Log
  private readonly writer = new TextWriter(coloured())
  private span?: [first: number, last: number]
  private heardAt = performance.now()
  private wroteAt = performance.now()
  /** One host's command is shown as ssh would show it: as it comes, each stream on its own. */
  private readonly likeSsh: boolean
  private streamed = false

  constructor(
    job: Job,
    verbose: boolean | undefined,
    private readonly progress: Progress,
  ) {
    this.log = new Log(job, { verbose })
    this.likeSsh = job.operate === 'execute' && job.targets.length === 1
  }

  take(event: LogEvent): void {
    this.span = [this.span?.[0] ?? event.at, event.at]
    this.heardAt = performance.now()
    if (!this.likeSsh) return this.print(this.log.take(event))
    if (event.type === 'output') this.passOn(event.stream, event.text)
    if (event.type !== 'entry') return
    const { entry } = event
    for (const stream of this.streamed ? [] : (['stdout', 'stderr'] as const))
      if (entry[stream]) this.passOn(stream, `${entry[stream] as string}\n`)
    if (entry.msg || entry.truncated)
      this.print(this.log.take({ ...event, entry: { ...entry, stdout: '', stderr: '' } }))
  }

  tick(): void {
    if (this.progress.paused) return
    const idleMs = performance.now() - this.heardAt
    this.print(this.log.tick(idleMs))
    const progress = this.streamed ? undefined : this.log.progress()
    if (!progress) return this.progress.clear()
    // By the server's clock, once it has been heard from.
    const text = describeProgress(progress, this.span ? this.span[1] + idleMs : Date.now())
    this.progress.show(text)
    if (process.stderr.isTTY || this.likeSsh || performance.now() - this.wroteAt < REMINDER_MS) return
    this.wroteAt = performance.now()
    console.error(`exed: ${inert(text)}`)
  }

  conclude(job: Job, withHint: boolean): void {
    this.print(this.log.flush())
    this.progress.clear()
    this.log.warningsLeft(job).forEach(warn)
    const blocks = this.log.ending({ ...job, warnings: [] })
    const ms = this.span ? this.span[1] - this.span[0] : 0
    blocks.at(-1)!.detail = `(job ${shortId(job.jid)}${ms >= 1000 ? `, ${formatDuration(ms)}` : ''})`
    this.print(blocks)
    if (withHint && !this.likeSsh) process.stdout.write(retryHint(job))
  }

  private print(blocks: Block[]): void {
    if (blocks.length === 0) return
    this.progress.clear()
    this.wroteAt = performance.now()
    process[this.likeSsh ? 'stderr' : 'stdout'].write(this.writer.write(blocks))
  }

  private passOn(stream: 'stdout' | 'stderr', text: string): void {
    this.progress.clear()
    this.streamed = true
    process[stream].write(inert(text))
  }
}
