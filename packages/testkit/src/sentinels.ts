import { mkdirSync } from 'node:fs'
import { type Child, mustRun } from './child.js'
import type { Sandbox } from './sandbox.js'
import { freePort, waitFor } from './wait.js'

export interface RedisNode {
  port: number
  child: Child
}

const command = async (port: number, ...args: string[]) =>
  (await mustRun(['redis-cli', '-h', '127.0.0.1', '-p', `${port}`, ...args])).trim()

/** A primary, its replicas and three sentinels, on loopback. */
export class Sentinels {
  readonly nodes: RedisNode[] = []
  private readonly ports: number[] = []

  private constructor(private readonly box: Sandbox) {}

  static async start(box: Sandbox, replicas = 2): Promise<Sentinels> {
    const group = new Sentinels(box)
    const first = await freePort()
    group.nodes.push(await group.startNode(first))
    for (let count = 0; count < replicas; count++)
      group.nodes.push(await group.startNode(await freePort(), first))
    for (let count = 0; count < 3; count++) {
      const port = await freePort()
      const settings = [
        `monitor main 127.0.0.1 ${first} 2`,
        'down-after-milliseconds main 2000',
        'failover-timeout main 4000',
      ]
      const config = `bind 127.0.0.1\nport ${port}\n${settings.map((line) => `sentinel ${line}\n`).join('')}`
      box.spawn(['redis-server', box.write(`sentinel-${port}.conf`, config), '--sentinel'])
      await waitFor('a sentinel', () => command(port, 'ping'))
      group.ports.push(port)
    }
    await group.settled()
    return group
  }

  get url(): string {
    return `redis+sentinel://${this.ports.map((port) => `127.0.0.1:${port}`).join()}/main`
  }

  async primary(): Promise<RedisNode> {
    const port = Number(
      (await command(this.ports[0]!, 'sentinel', 'get-master-addr-by-name', 'main')).split('\n')[1],
    )
    return this.nodes.find((node) => node.port === port)!
  }

  /** On the primary. */
  async command(...args: string[]): Promise<string> {
    return command((await this.primary()).port, ...args)
  }

  async keys(pattern: string): Promise<string[]> {
    return (await this.command('keys', pattern)).split('\n').filter(Boolean)
  }

  /** Waits until the sentinels could carry out a failover. */
  async settled(): Promise<void> {
    const replicas = this.nodes.length - 1
    await waitFor(
      'the replicas',
      async () => (await this.command('info', 'replication')).match(/state=online/g)?.length === replicas,
    )
    for (const port of this.ports) {
      await waitFor('the sentinels', async () => {
        const known = await command(port, 'sentinel', 'replicas', 'main')
        const inStep = known.match(/master-link-status\nok/g)?.length === replicas
        return inStep && (await command(port, 'sentinel', 'ckquorum', 'main')).startsWith('OK 3')
      })
    }
  }

  /** Kills the primary, waits for another to take its place, and brings the old one back as a replica. */
  async failOver(): Promise<void> {
    const old = await this.primary()
    await old.child.stop('SIGKILL')
    const next = await waitFor(
      'a failover',
      async () => (await this.primary()) !== old && this.primary(),
      120,
    )
    Object.assign(old, await this.startNode(old.port, (next as RedisNode).port))
  }

  private async startNode(port: number, primary?: number): Promise<RedisNode> {
    const dir = this.box.path(`redis-${port}`)
    mkdirSync(dir, { recursive: true })
    const settings = { bind: '127.0.0.1', port, dir, save: '', 'repl-diskless-sync-delay': 0 }
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`])
    const child = this.box.spawn([
      'redis-server',
      ...args,
      ...(primary ? ['--replicaof', '127.0.0.1', `${primary}`] : []),
    ])
    await waitFor('Redis', () => command(port, 'ping'))
    return { port, child }
  }
}
