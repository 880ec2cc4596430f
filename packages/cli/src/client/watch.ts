import type { Client, JobEvent } from '@exed/client'
import { formatDuration, Status } from '@exed/client/format'
import type { Job } from '@exed/core'
import { Folder, recap } from './render.js'
import { EXIT, inert, paint, printJson, Progress, warn } from './terminal.js'

/** How long results are gathered, so that identical ones can be folded. */
const FOLD_MS = 300
const WAITING_NOTICE_MS = 1500

export interface WatchOptions {
  json?: boolean
  verbose?: boolean
}

/** For a job that has just been made. */
export async function watchOrDetach(
  client: Client,
  jid: string,
  options: WatchOptions & { detach?: boolean },
): Promise<void> {
  if (!options.detach) await watch(client, jid, options)
  else if (options.json) printJson({ jid })
  else console.log(inert(jid))
}

/** Shows a job until it ends, and sets the exit code by its outcome. */
export async function watch(client: Client, jid: string, { json, verbose }: WatchOptions): Promise<void> {
  const progress = new Progress()
  const stopOffering = offerToCancel(client, jid, progress)
  const started = await client.job(jid)
  const diffs = started.operate_args.diff ? (await import('@exed/client/diffs')).diffLines : undefined
  const display = new Display(
    started,
    new Folder({ diffs, verbose: verbose || started.operate === 'module' }),
    progress,
  )
  const tell = (text: string) => {
    progress.clear()
    console.error(`exed: ${inert(text)}`)
  }
  const ticker = setInterval(() => json || display.tick(), FOLD_MS)
  const notice = setTimeout(() => {
    client.job(jid).then(
      ({ waiting }) => waiting && tell(`job ${jid} waits: ${waiting.message}`),
      () => {},
    )
  }, WAITING_NOTICE_MS)

  try {
    const onInterruption = (error?: Error) =>
      tell(error ? `${error.message}; trying again` : 'connected again')
    for await (const event of client.events(jid, { onInterruption })) {
      if (event.type === 'end') {
        if (json) printJson(await client.job(jid, { outputs: true }))
        else display.conclude(event.job)
        if (event.job.phase !== 'done') process.exitCode = EXIT.failed
      } else if (!json) display.take(event)
    }
  } catch (error) {
    tell(`lost sight of job ${jid}, which may still be running`)
    throw error
  } finally {
    clearInterval(ticker)
    clearTimeout(notice)
    stopOffering()
  }
}

class Display {
  private readonly answered = new Set<string>()
  private step = ''
  private span?: [first: number, last: number]
  /** One host's command is shown as ssh would show it: as it comes, each stream on its own. */
  private readonly likeSsh: boolean
  private streamed = false

  constructor(
    private readonly job: Job,
    private readonly folder: Folder,
    private readonly progress: Progress,
  ) {
    this.likeSsh = job.operate === 'execute' && job.targets.length === 1
  }

  take(event: Exclude<JobEvent, { type: 'end' }>): void {
    this.span = [this.span?.[0] ?? event.at, event.at]
    if (event.type === 'output') return this.likeSsh ? this.write(event.stream, event.text) : undefined
    const { host, entry } = event
    if (entry.status === Status.announce) {
      if (entry.name !== this.step) this.answered.clear()
      this.step = entry.name as string
    } else this.answered.add(host)
    if (!this.likeSsh) return this.folder.add(host, entry)
    for (const stream of this.streamed ? [] : (['stdout', 'stderr'] as const)) {
      if (entry[stream]) this.write(stream, `${entry[stream] as string}\n`)
    }
    if (entry.msg || entry.truncated) this.folder.add(host, { ...entry, stdout: '', stderr: '' })
  }

  tick(): void {
    if (this.progress.paused) return
    this.print()
    if (!this.streamed)
      this.progress.show(
        `${this.step || this.job.operate}: ${this.answered.size} of ${this.job.targets.length} hosts`,
      )
  }

  conclude({ hosts, operate, phase, error, jid, warnings }: Job): void {
    this.print()
    // An older server sends none.
    warnings?.forEach(warn)
    const took =
      this.span && this.span[1] - this.span[0] >= 1000
        ? ` in ${formatDuration(this.span[1] - this.span[0])}`
        : ''
    const outcome =
      phase === 'done' ? paint(phase, 'green') : paint(`${phase.replace('_', ' ')}: ${error}`, 'red')
    const line = `${recap(Object.values(hosts), operate)}${took}; ${outcome} ${paint(`(job ${jid})`, 'dim')}`
    if (this.likeSsh) console.error(line)
    else console.log(`\n${line}`)
  }

  private print(): void {
    this.progress.clear()
    for (const line of this.folder.flush()) (this.likeSsh ? console.error : console.log)(line)
  }

  private write(stream: 'stdout' | 'stderr', text: string): void {
    this.progress.clear()
    this.streamed = true
    process[stream].write(inert(text))
  }
}

/** Ctrl-C never cancels by itself: stopping a deploy halfway has to be meant. */
function offerToCancel(client: Client, jid: string, progress: Progress): () => void {
  const over = new AbortController()
  const leave = () => {
    console.error(
      `\nexed: job ${jid} goes on; "exed jobs follow ${jid}" shows it, "exed jobs cancel ${jid}" stops it`,
    )
    process.exit(EXIT.interrupted)
  }
  async function ask(): Promise<void> {
    progress.clear()
    if (!process.stdin.isTTY || progress.paused) return leave()
    progress.paused = true
    const terminal = (await import('node:readline/promises'))
      .createInterface(process.stdin, process.stderr)
      .on('SIGINT', leave)
    const answer = await terminal
      .question('\nCancel the job? [y/N] ', { signal: over.signal })
      .catch(() => '')
    terminal.close()
    progress.paused = false
    if (over.signal.aborted) return
    if (!/^y/i.test(answer)) return leave()
    await client.cancel(jid).catch((error: Error) => console.error(`exed: ${inert(error.message)}`))
  }
  const onInterrupt = () => void ask()
  process.on('SIGINT', onInterrupt)
  return () => {
    over.abort()
    process.off('SIGINT', onInterrupt)
  }
}
