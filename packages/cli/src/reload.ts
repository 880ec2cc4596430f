import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { ConfigSource, SECTIONS } from '@exed/config'
import { StartupError } from '@exed/core/service'
import { isExed } from './server/pid-file.js'
import { type Presence, presencesIn, readPresence, type ReloadOutcome } from './server/presence.js'

const [LOOK_MS, PATIENCE_MS] = [50, 60_000]

function serversOf(file: string, dataDirectory: string): Presence[] {
  try {
    const isOwn = ({ conf }: Presence) => existsSync(conf) && realpathSync(conf) === realpathSync(file)
    return presencesIn(dataDirectory).filter(isOwn)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return []
    throw error
  }
}

async function outcomeOf(dataDirectory: string, pid: number): Promise<ReloadOutcome> {
  const at = Date.now()
  process.kill(pid, 'SIGHUP')
  for (; Date.now() - at < PATIENCE_MS; await sleep(LOOK_MS)) {
    const presence = readPresence(dataDirectory, pid)
    if (!presence) return { at, error: 'it has stopped' }
    if (presence.reload && presence.reload.at >= at) return presence.reload
  }
  return { at, error: `it has not answered within ${PATIENCE_MS / 1000} s, and may yet do it; see its log` }
}

function report({ role, pid }: Presence, outcome: ReloadOutcome): void {
  const who = `${role} (pid ${pid})`
  if ('error' in outcome) {
    process.exitCode = 1
    return console.error(`exed: ${who} has not reloaded: ${outcome.error}`)
  }
  const { changed, needsRestart, warnings } = outcome
  console.log(
    `${who} has reloaded: ${changed.map((section) => `[${section}]`).join(', ') || 'nothing'} changed`,
  )
  if (needsRestart.length > 0) console.log(`${who} needs a restart for ${needsRestart.join(', ')}`)
  for (const warning of warnings) console.error(`exed: warning: ${warning}`)
}

/** Has this machine's servers of a config file read it again. */
export async function reload(conf: string): Promise<void> {
  // The rest is for each server to judge, whose environment may have keys that the file lacks.
  const source = ConfigSource.read(resolve(conf), process.env)
  const { data_dir = resolve('data') } = source.section('runner', { data_dir: SECTIONS.runner.data_dir })
  const { pid_file } = source.section('api', { pid_file: SECTIONS.api.pid_file })
  const servers = serversOf(source.file, data_dir)
  await Promise.all(servers.map(async (server) => report(server, await outcomeOf(data_dir, server.pid))))
  if (servers.length > 0) return

  const pid = pid_file && existsSync(pid_file) ? Number(readFileSync(pid_file, 'utf8')) : 0
  if (!isExed(pid))
    throw new StartupError(
      `no server of ${source.file} has left word in ${data_dir}; run this as its user and in its directory, or send it SIGHUP`,
    )
  process.kill(pid, 'SIGHUP')
  console.log(`process ${pid} was sent SIGHUP; its log says what came of it`)
}
