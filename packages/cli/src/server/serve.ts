import { isatty } from 'node:tty'
import { loadConfig } from '@exed/config'
import { messageOf } from '@exed/core'
import { type Logs, openLogs } from '@exed/runtime'
import { daemonize, isDaemon, reportStart } from './daemon.js'
import { claimPidFile } from './pid-file.js'
import { Reloading } from './reloading.js'
import { type Role, type ServeOptions, start, type Teardown } from './start.js'

/** Runs a server until it is told to stop. */
export async function serve(role: Role, options: ServeOptions): Promise<void> {
  if (options.daemon && !isDaemon) return daemonize()

  const teardown: Teardown = [stayAlive()]
  let reloading: Reloading | undefined
  const { stopped, hurry, fail } = watchSignals()
  try {
    const config = loadConfig(options.conf)
    if (role === 'up') config.runner.redis_url ??= 'embedded'
    const logs = openLogs(config.log)
    keepServing(logs, () => reloading?.ask())
    const pidFile = options.pidFile ?? (role === 'worker' ? undefined : config.api.pid_file)
    if (pidFile) teardown.push(claimPidFile(pidFile))
    reloading = new Reloading(role, config, logs.log)
    teardown.push(() => reloading?.close())
    const begin = options.server ? (await import('./dial-out.js')).startDialling : start
    const { ready, warnings } = await begin({ role, options, config, logs, teardown, hurry, fail, reloading })
    const unlogged = config.log.error_log ? [] : ['[log] error_log is not set, so the daemon keeps no log']
    await reportStart({ ready, warnings: [...warnings, ...unlogged] })
    logs.log.info(`${await stopped}: shutting down`)
    reloading.close()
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

function keepServing(logs: Logs, reload: () => void): void {
  const hadTerminal = process.stdout.isTTY
  process.on('SIGHUP', () => {
    // If the signal means that the terminal has gone, it has its usual effect.
    if (hadTerminal && !isatty(1)) {
      process.removeAllListeners('SIGHUP')
      return void process.kill(process.pid, 'SIGHUP')
    }
    logs.reopen()
    reload()
  })
  process.on('unhandledRejection', (error) =>
    logs.log.error({ err: error }, 'a promise was rejected unobserved'),
  )
}
