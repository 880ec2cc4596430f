import type { Client } from '@exed/client'
import { shortId } from '@exed/client/format'
import { EXIT, inert, printJson, Progress } from './terminal.js'

const TICK_MS = 250
const WAITING_NOTICE_MS = 1500

export interface WatchOptions {
  json?: boolean
  verbose?: boolean
  /** How often -v was given. */
  v?: number
}

export const isVerbose = ({ verbose, v }: WatchOptions) => Boolean(verbose ?? v)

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
export async function watch(client: Client, jid: string, options: WatchOptions): Promise<void> {
  const { json } = options
  const progress = new Progress()
  const stopOffering = offerToCancel(client, jid, progress)
  const display = new (await import('./display.js')).Display(
    await client.job(jid),
    isVerbose(options),
    progress,
  )
  const tell = (text: string) => {
    progress.clear()
    console.error(`exed: ${inert(text)}`)
  }
  const ticker = setInterval(() => json || display.tick(), TICK_MS)
  const notice = setTimeout(() => {
    client.job(jid).then(
      ({ waiting }) => waiting && tell(`job ${jid} waits: ${waiting.message}`),
      () => {},
    )
  }, WAITING_NOTICE_MS)

  try {
    const onInterruption = (error?: Error) =>
      tell(error ? `${error.message}; trying again` : 'connected again')
    for await (const event of client.events(jid, { onInterruption, notes: true })) {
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

/** Ctrl-C never cancels by itself: stopping a deploy halfway has to be meant. */
function offerToCancel(client: Client, jid: string, progress: Progress): () => void {
  const over = new AbortController()
  const leave = () => {
    console.error(
      `\nexed: job ${jid} goes on; "exed jobs follow ${shortId(jid)}" shows it, "exed jobs cancel ${shortId(jid)}" stops it`,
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
