import { spawn } from 'node:child_process'
import { StartupError } from '@exed/core/service'

export type StartReport = { ready: string; warnings: string[] } | { error: string }

const MARK = 'EXED_DAEMON_CHILD'
export const isDaemon = process.env[MARK] === '1'

/** Starts this same command again in the background, and returns once that one is ready. */
export async function daemonize(): Promise<void> {
  const child = spawn(process.execPath, process.argv.slice(1), {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    env: { ...process.env, [MARK]: '1' },
  })
  const report = await new Promise<StartReport>((resolve) => {
    child.once('message', resolve)
    child.once('close', (code, signal) =>
      resolve({ error: `the daemon ended with ${signal ?? code} while starting` }),
    )
  })
  if (child.connected) child.disconnect()
  child.unref()
  if ('error' in report) throw new StartupError(report.error)
  for (const warning of report.warnings) console.error(`exed: warning: ${warning}`)
  console.log(`exed: ${report.ready} (pid ${child.pid})`)
}

export async function reportStart(report: StartReport): Promise<void> {
  if (isDaemon) await new Promise((resolve) => process.send?.(report, resolve))
}
