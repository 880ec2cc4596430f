import { closeSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import type { Sandbox } from '@exed/core'
import { killGroup, launch, type Launched } from '@exed/core/launcher'
import { PYTHON_DIRECTORY } from '../assets.js'
import { workingScratch } from '../scratch.js'
import type { Installation } from './installation.js'
import { Wire } from './wire.js'

const START_TIMEOUT_MS = 60_000

/** The Python process that has Ansible imported. */
export class Resident {
  /** Of its socket, if that is in a sandbox. */
  private descriptor?: number

  private constructor(
    private readonly child: Launched,
    private readonly socket: string,
    private readonly sandbox?: Sandbox,
  ) {
    this.descriptor = sandbox?.openTemporary(socket)
  }

  static async start({ python, location, place }: Installation): Promise<Resident> {
    const { directory, remove } = workingScratch(place.sandbox)
    const args = [join(PYTHON_DIRECTORY, 'main.py'), 'resident', JSON.stringify({ directory, location })]
    const env = { ...place.env, ANSIBLE_LOCAL_TEMP: directory }
    const child = launch([python, ...args], { ...place, env, outlives: true })
    let stderr = ''
    child.stderr?.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-2000)))
    child.stdin?.on('error', () => {})
    const timer = setTimeout(() => killGroup(child.pid), START_TIMEOUT_MS)
    await new Promise<void>((resolve, reject) => {
      child.stdout?.on('data', (chunk: Buffer) => chunk.includes('ready') && resolve())
      child.on('error', reject).on('close', (code, signal) => {
        remove()
        reject(new Error(stderr.trim().split('\n').at(-1) || `it ended with ${signal ?? code}`))
      })
    }).finally(() => clearTimeout(timer))
    try {
      return new Resident(child, join(directory, 'socket'), place.sandbox)
    } catch (error) {
      killGroup(child.pid)
      throw error
    }
  }

  get pid(): number | undefined {
    return this.child.pid
  }

  /** A wire to a fresh fork. */
  async fork(): Promise<Wire> {
    if (this.sandbox && this.descriptor === undefined) throw new Error('it has been closed')
    return Wire.open(connect(this.sandbox ? `/proc/self/fd/${this.descriptor}` : this.socket))
  }

  /** Runs that are under way go on. */
  close(): void {
    this.child.stdin?.end()
    if (this.descriptor !== undefined) closeSync(this.descriptor)
    this.descriptor = undefined
  }

  /** In a sandbox it cannot be told from its runs, and so is only closed. */
  kill(): void {
    if (this.sandbox) this.close()
    else this.child.kill('SIGKILL')
  }
}
