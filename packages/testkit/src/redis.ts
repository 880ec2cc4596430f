import { mkdirSync } from 'node:fs'
import { type Child, mustRun } from './child.js'
import type { Sandbox } from './sandbox.js'
import { waitFor } from './wait.js'

/** A Redis on a unix socket that keeps its data when it is killed and started again. */
export class TestRedis {
  child!: Child
  readonly socket: string
  readonly url: string

  constructor(
    private readonly box: Sandbox,
    private readonly name = 'redis',
  ) {
    mkdirSync(box.path(name), { recursive: true })
    this.socket = box.path(`${name}/socket`)
    this.url = `unix://${this.socket}`
  }

  async start(...settings: string[]): Promise<this> {
    const storage = [
      '--dir',
      this.box.path(this.name),
      '--appendonly',
      'yes',
      '--appendfsync',
      'no',
      '--save',
      '',
    ]
    this.child = this.box.spawn([
      'redis-server',
      '--port',
      '0',
      '--unixsocket',
      this.socket,
      ...storage,
      ...settings,
    ])
    await waitFor('Redis', async () => /PONG|NOAUTH/.test(await this.command('ping')))
    return this
  }

  async command(...args: string[]): Promise<string> {
    return (await mustRun(['redis-cli', '-s', this.socket, ...args])).trim()
  }

  async keys(pattern: string): Promise<string[]> {
    return (await this.command('keys', pattern)).split('\n').filter(Boolean)
  }
}
