import { connect } from 'node:net'
import { join } from 'node:path'
import { killGroup, launch, type Launched } from '@exed/core/launcher'
import { PYTHON_DIRECTORY } from '../assets.js'
import { makeScratch, removeScratch } from '../scratch.js'
import type { Installation } from './installation.js'
import { Wire } from './wire.js'

const START_TIMEOUT_MS = 60_000

/** The Python process that has Ansible imported. */
export class Resident {
  private constructor(
    private readonly child: Launched,
    private readonly directory: string,
  ) {}

  static start({ python, location, place }: Installation): Promise<Resident> {
    const directory = makeScratch()
    const args = [join(PYTHON_DIRECTORY, 'main.py'), 'resident', JSON.stringify({ directory, location })]
    const env = { ...place.env, ANSIBLE_LOCAL_TEMP: directory }
    const child = launch([python, ...args], { ...place, env })
    let stderr = ''
    child.stderr?.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-2000)))
    child.stdin?.on('error', () => {})

    const timer = setTimeout(() => killGroup(child.pid), START_TIMEOUT_MS)
    return new Promise<Resident>((resolve, reject) => {
      child.stdout?.on('data', (chunk: Buffer) => {
        if (chunk.includes('ready')) resolve(new Resident(child, directory))
      })
      child.on('error', reject).on('close', (code, signal) => {
        removeScratch(directory)
        reject(new Error(stderr.trim().split('\n').at(-1) || `it ended with ${signal ?? code}`))
      })
    }).finally(() => clearTimeout(timer))
  }

  get pid(): number | undefined {
    return this.child.pid
  }

  /** A wire to a fresh fork. */
  fork(): Promise<Wire> {
    return Wire.open(connect(join(this.directory, 'socket')))
  }

  /** Runs that are under way go on. */
  close(): void {
    this.child.stdin?.end()
  }

  kill(): void {
    this.child.kill('SIGKILL')
  }
}
