// The directories that a sandbox has in place of the machine's.
import { existsSync, mkdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { KnownHosts, type Memory } from './known-hosts.js'
import type { Mount } from './layout.js'
import { copySshConfig, homes, machinesKnownHosts, systemPaths } from './system.js'

/** Each is a directory of its own under `root`, so that the sandbox cannot move one. */
export class PrivateFiles {
  readonly temporary: string
  readonly home = homes()[0]!
  readonly accountsKnownHosts = join(homes().at(-1)!, '.ssh', 'known_hosts')
  readonly knownHosts: KnownHosts
  private readonly directories = new Map<string, Mount>()

  constructor(root: string, memory?: Memory) {
    const make = (at: string) => {
      const from = join(root, String(this.directories.size))
      mkdirSync(from, 0o700)
      this.directories.set(at, { kind: 'write', from })
      return from
    }
    this.temporary = make('/tmp')
    for (const at of ['/var/tmp', ...homes(), join(this.home, '.ansible')]) make(at)
    const own = join(make(dirname(this.accountsKnownHosts)), 'known_hosts')
    this.knownHosts = new KnownHosts(own, this.accountsKnownHosts, memory)
    copySshConfig(join(root, 'ssh'))
    this.directories.set('/etc/ssh', { kind: 'read', from: join(root, 'ssh') })
  }

  /** The machine's own, which the sandbox must not see. */
  get hidden(): string[] {
    return [...this.directories.keys(), ...homes().map((home) => join(home, '.ssh'))]
  }

  /** By their paths in the sandbox. */
  replacements(): Map<string, Mount> {
    const account = this.accountsKnownHosts
    // ssh reads this name too, and so learns of keys that the account gains later.
    const views = [
      ...(existsSync(account) ? [[`${account}2`, account] as const] : []),
      ...machinesKnownHosts().map((file) => [file, file] as const),
      ...systemPaths().blanked.map((file) => [file, '/dev/null'] as const),
    ]
    return new Map([...this.directories, ...views.map(([at, from]) => [at, { kind: 'read', from }] as const)])
  }
}
