import { loadConfig } from '@exed/config'
import { messageOf } from '@exed/core'
import { type Logs, openLogs } from '@exed/runtime'
import { daemonize, isDaemon, reportStart } from './daemon.js'
import { claimPidFile } from './pid-file.js'
import { type Role, type ServeOptions, start, type Teardown } from './start.js'

/** Runs a server until it is told to stop. */
export async function serve(role: Role, options: ServeOptions): Promise<void> {
  if (options.daemon && !isDaemon) return daemonize()

  const teardown: Teardown = [stayAlive()]
  const { stopped, hurry, fail } = watchSignals()
  try {
    const config = loadConfig(options.conf)
    if (role === 'up') config.runner.redis_url ??= 'embedded'
    const logs = openLogs(config.log)
    keepServing(logs)
    const pidFile = options.pidFile ?? (role === 'worker' ? undefined : config.api.pid_file)
    if (pidFile) teardown.push(claimPidFile(pidFile))
    const begin = options.server ? (await import('./dial-out.js')).startDialling : start
    const { ready, warnings } = await begin({ role, options, config, logs, teardown, hurry, fail })
    const unlogged = config.log.error_log ? [] : ['[log] error_log is not set, so the daemon keeps no log']
    await reportStart({ ready, warnings: [...warnings, ...unlogged] })
    logs.log.info(`${await stopped}: shutting down`)
  } catch (error) {
    await undo(teardown)
    await reportStart({ error: messageOf(error) })
    throw error
  }
  await undo(teardown)
  // A plugin may have left a timer or a socket behind.
  process.exit(0)
}

/** Between two attempts to connect, a server may hold nothing else that keeps Node running. */
function stayAlive(): () => void {
  const timer = setInterval(() => {}, 2 ** 30)
  return () => clearInterval(timer)
}

async function undo(teardown: Teardown): Promise<void> {
  for (const step of teardown.splice(0).toReversed()) await step()
}

/** The first signal stops the server in good order. A second one ends the grace time. */
function watchSignals() {
  const hurry = new AbortController()
  let first: number | undefined
  let fail!: (error: Error) => void
  const stopped = new Promise<string>((resolve, reject) => {
    fail = (error) => {
      hurry.abort()
      reject(error)
    }
    const onSignal = (name: string) => {
      first ??= performance.now()
      // One Ctrl-C arrives twice under npm, which passes it on as well.
      if (performance.now() - first > 300) hurry.abort()
      resolve(name)
    }
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal)
  })
  return { stopped, hurry: hurry.signal, fail }
}

function keepServing(logs: Logs): void {
  // At a terminal the signal means that the terminal has gone.
  if (!process.stdout.isTTY) process.on('SIGHUP', () => logs.reopen())
  process.on('unhandledRejection', (error) =>
    logs.log.error({ err: error }, 'a promise was rejected unobserved'),
  )
}
