import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, resolve } from 'node:path'
import { Child, type ChildOptions } from './child.js'

/** A temporary directory, and the processes that end with it. */
export class Sandbox {
  readonly dir = realpathSync(mkdtempSync(`${tmpdir()}/exed-test-`))

  private readonly children: Child[] = []
  /** For a test that crashes before its teardown. */
  private readonly abandon = () => {
    for (const child of this.children) void child.destroy()
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 })
  }

  constructor() {
    process.once('exit', this.abandon)
    // Commands that run as another user need to get in too.
    chmodSync(this.dir, 0o755)
  }

  path(name: string): string {
    return resolve(this.dir, name)
  }

  write(name: string, content: string | Uint8Array, mode = 0o644): string {
    const path = this.path(name)
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, content)
    chmodSync(path, mode)
    return path
  }

  /** Empty if there is no such file. */
  read(name: string): string {
    return this.has(name) ? readFileSync(this.path(name), 'utf8') : ''
  }

  has(name: string): boolean {
    return existsSync(this.path(name))
  }

  spawn(argv: string[], options: ChildOptions = {}): Child {
    const child = new Child(argv, { cwd: this.dir, ...options })
    this.children.push(child)
    return child
  }

  async close(): Promise<void> {
    for (const child of this.children.toReversed()) await child.destroy()
    process.off('exit', this.abandon)
    this.abandon()
  }
}
