import type { Client } from '@exed/client'
import { shortId } from '@exed/client/format'
import type { Job } from '@exed/core'
import { EXIT, inert, printJson, Progress } from './terminal.js'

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
export async function watch(client: Client, jid: string, options: WatchOptions): Promise<Job> {
  const progress = new Progress()
  const stopOffering = offerToCancel(client, jid, progress)
  try {
    const { Following } = await import('./following.js')
    const following = new Following(client, progress, isVerbose(options))
    const job = await (options.json ? following.quietly(jid) : following.show(jid))
    if (options.json) printJson(await client.job(jid, { outputs: true }))
    if (job.phase !== 'done') process.exitCode = EXIT.failed
    return job
  } finally {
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
