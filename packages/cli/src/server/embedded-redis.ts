import { type ChildProcess, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Logger, messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { embeddedSocket } from '@exed/store'
import { claimPidFile } from './pid-file.js'

// Redis must not outlive EXEd, however that dies: this shell ends it when its own input closes.
const GUARD = `
exec 3<&0
"$@" & server=$!
{ read -r _ <&3; kill "$server"; } 2>/dev/null & watcher=$!
wait "$server"
kill "$watcher" 2>/dev/null`

export function findRedisServer(): string | undefined {
  return ['redis-server', 'valkey-server'].find((name) => spawnSync(name, ['--version']).status === 0)
}

/** A redis-server of our own, on a socket that only this user can reach. */
export class EmbeddedRedis {
  private child?: ChildProcess
  private stopping = false
  private readonly directory: string
  private readonly socket: string
  private releaseDirectory?: () => void

  constructor(
    dataDir: string,
    private readonly log: Logger,
  ) {
    this.directory = join(dataDir, 'redis')
    this.socket = embeddedSocket(dataDir)
  }

  async start(): Promise<void> {
    try {
      mkdirSync(this.directory, { recursive: true, mode: 0o700 })
    } catch (error) {
      throw new StartupError(`[runner] data_dir: cannot create ${this.directory}: ${messageOf(error)}`)
    }
    this.releaseDirectory = claimPidFile(join(this.directory, 'owner.pid'))
    // The Redis of a run that was killed may still be writing its last bytes.
    for (let tries = 0; (await this.ping()) !== undefined; tries++) {
      if (tries > 200) throw new StartupError(`another Redis is using ${this.socket}; stop it first`)
      await sleep(50)
    }
    await this.launch()
  }

  async stop(): Promise<void> {
    this.stopping = true
    const { child } = this
    if (child && child.exitCode === null && child.signalCode === null) {
      child.stdin?.end()
      await once(child, 'exit')
    }
    this.releaseDirectory?.()
  }

  private async launch(): Promise<void> {
    const server = findRedisServer()
    if (!server)
      throw new StartupError('redis-server is not installed; install it, or set [runner] redis_url')
    const logFile = join(this.directory, 'redis.log')
    const settings = {
      port: '0',
      unixsocket: this.socket,
      unixsocketperm: '600',
      dir: this.directory,
      logfile: logFile,
      appendonly: 'yes',
      // A job is on disk before its 201 is sent.
      appendfsync: 'always',
      save: '',
      'maxmemory-policy': 'noeviction',
    }
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value])
    const child = spawn('/bin/sh', ['-c', `umask 077${GUARD}`, 'exed-redis', server, ...args], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    })
    this.child = child
    await once(child, 'spawn')
    child.stdin.on('error', () => {})
    while ((await this.ping()) !== '+PONG') {
      if (child.exitCode !== null)
        throw new StartupError(`the embedded Redis did not start: ${lastLine(logFile)}`)
      await sleep(20)
    }
    child.once('exit', () => void this.relaunch())
  }

  private async relaunch(): Promise<void> {
    while (!this.stopping) {
      this.log.error('the embedded Redis has ended; starting it again')
      try {
        return await this.launch()
      } catch (error) {
        this.log.error(messageOf(error))
        await sleep(5000)
      }
    }
  }

  /** Undefined if nothing listens. */
  private ping(): Promise<string | undefined> {
    return new Promise((resolve) => {
      const socket = connect(this.socket).setTimeout(1000)
      const answer = (text?: string) => {
        socket.destroy()
        resolve(text)
      }
      socket.on('data', (data) => answer(data.toString().trim())).on('timeout', () => answer(''))
      socket.on('error', () => answer()).on('close', () => answer())
      socket.write('PING\r\n')
    })
  }
}

function lastLine(file: string): string {
  try {
    return `${readFileSync(file, 'utf8').trim().split('\n').at(-1)} (from ${file})`
  } catch {
    return `it wrote no ${file}`
  }
}
