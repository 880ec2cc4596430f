import { closeSync, existsSync, mkdirSync, openSync, readlinkSync } from 'node:fs'
import { join, relative } from 'node:path'
import type { Enclosure, Sandbox } from '@exed/core'
import { erect } from '@exed/core/fences'
import { killGroup } from '@exed/core/launcher'
import { capture } from '@exed/core/programs'
import { makeScratch } from '@exed/core/scratch'
import { commandOf, findTools, optionsOf, refusalIn, type Start, type Tools } from './bubblewrap.js'
import { Janitor } from './janitor.js'
import type { Memory } from './known-hosts.js'
import { type Layout, layOut, spellingsOf } from './layout.js'
import { isBelow, nearestIn, realOf, statOf } from './paths.js'
import { PrivateFiles } from './private-files.js'
import { systemPaths } from './system.js'

const USUAL_VARIABLES = /^(PATH|LANG|LANGUAGE|LC_\w+|TZ|USER|LOGNAME)$/
/** Names a file without opening it, which a socket does not allow. */
const O_PATH = 0o10000000
const REMEMBER_MS = 2000

/** What a sandbox shows, beside the system. */
export interface Extent {
  /** The project's own paths. EXEd follows no link from them to anywhere else. */
  reads: string[]
  writes: string[]
  /** Programs and credentials. One that is missing is left out. */
  tools: string[]
  hidden: string[]
  /** The names of further variables of EXEd's environment. */
  variables: string[]
  knownHosts?: Memory
}

export class OpenSandbox implements Sandbox {
  readonly environment: Sandbox['environment']
  readonly handed: string
  private readonly files: PrivateFiles
  private readonly layout: Layout
  private readonly visibility: Map<string, boolean>
  private readonly ownership: Map<string, boolean>
  private readonly running = new Set<number>()
  private readonly stops: (() => void)[] = []
  private readonly identity: string
  private stamp: string
  private isClosed = false

  private constructor(
    private readonly extent: Extent,
    private readonly tools: Tools,
    private readonly janitor: Janitor,
    root: string,
  ) {
    mkdirSync((this.handed = join(root, 'handed')))
    this.files = new PrivateFiles(root, extent.knownHosts)
    const passed = Object.entries(process.env).filter(
      ([name]) => USUAL_VARIABLES.test(name) || extent.variables.includes(name),
    )
    this.environment = { ...Object.fromEntries(passed), HOME: this.files.home }
    this.layout = this.layOut()
    this.identity = identityOf(this.layout)
    this.stamp = this.takeStamp()

    const own = [...extent.reads, ...extent.writes]
    this.visibility = this.bounds([...systemPaths().reads, ...own])
    this.ownership = this.bounds(own)
    const remembering = setInterval(() => this.files.knownHosts.remember(), REMEMBER_MS).unref()
    this.stops.push(
      erect((path) => nearestIn(this.ownership, path) === true),
      () => clearInterval(remembering),
    )
  }

  /** Throws unless a process can start in it. */
  static async open(extent: Extent): Promise<OpenSandbox> {
    const tools = findTools()
    const root = realOf(makeScratch())
    const janitor = new Janitor(root, tools.flock)
    let sandbox: OpenSandbox | undefined
    try {
      sandbox = new OpenSandbox(extent, tools, janitor, root)
      const { code, stderr } = await capture(['/bin/sh', '-c', ':'], { env: {}, sandbox })
      if (code !== 0) throw refusalIn(stderr)
      return sandbox
    } catch (error) {
      await (sandbox?.close() ?? janitor.finish())
      throw error
    }
  }

  /** Whether a file that it shows by itself has been replaced, added or removed. Only a new sandbox would see that. */
  get isOutdated(): boolean {
    const stamp = this.takeStamp()
    if (stamp === this.stamp) return false
    try {
      if (identityOf(this.layOut()) !== this.identity) return true
    } catch {
      return true
    }
    this.stamp = stamp
    return false
  }

  sees(path: string): boolean {
    return [path, realOf(path)].every((spelling) => nearestIn(this.visibility, spelling) === true)
  }

  owns(path: string): boolean {
    return [path, realOf(path)].some((spelling) => nearestIn(this.ownership, spelling) === true)
  }

  openTemporary(path: string): number {
    const { temporary } = this.files
    const descriptor = openSync(join(temporary, relative('/tmp', path)), O_PATH)
    if (isBelow(readlinkSync(`/proc/self/fd/${descriptor}`), temporary)) return descriptor
    closeSync(descriptor)
    throw new Error(`${path} leads out of the sandbox`)
  }

  enclose(argv: readonly string[], start: Start): Enclosure {
    if (this.isClosed) throw new Error('the project has been closed')
    return {
      argv: commandOf(this.tools, argv, start.outlives ? this.janitor.lock : undefined),
      options: optionsOf(this.layout.mounts, start),
      started: (pid) => {
        if (start.outlives) return this.janitor.watch(pid)
        this.running.add(pid)
        return () => void this.running.delete(pid)
      },
    }
  }

  async apart<T>(directory: string | undefined, action: (sandbox: Sandbox) => Promise<T>): Promise<T> {
    const { reads, writes } = this.extent
    const other = await OpenSandbox.open({
      ...this.extent,
      reads: [...reads, ...writes],
      writes: directory ? [directory] : [],
    })
    return action(other).finally(() => other.close())
  }

  /** Resolves once nothing runs in it any more, and its files are gone. */
  async close(): Promise<void> {
    this.isClosed = true
    this.files.knownHosts.remember()
    for (const pid of this.running) killGroup(pid)
    await this.janitor.finish()
    for (const stop of this.stops.splice(0)) stop()
  }

  /** Routes are compared as JSON. */
  toJSON(): string {
    return this.handed
  }

  private get hidden(): string[] {
    return [...this.extent.hidden, ...this.files.hidden, ...systemPaths().hidden]
  }

  private layOut(): Layout {
    const { reads, writes, tools } = this.extent
    return layOut({
      reads: [...systemPaths().reads, ...tools.filter((path) => existsSync(path)), ...reads, this.handed],
      writes,
      hidden: this.hidden,
      replacements: this.files.replacements(),
    })
  }

  private bounds(shown: string[]): Map<string, boolean> {
    const hidden = this.hidden.flatMap((path) => [path, ...spellingsOf(path)])
    return new Map([
      ...hidden.map((path) => [path, false] as const),
      ...shown.flatMap((path) => [path, realOf(path)]).map((path) => [path, true] as const),
    ])
  }

  /** Cheap, since it is taken for each request. */
  private takeStamp(): string {
    const { reads, writes, tools } = this.extent
    const sources = [...reads, ...writes, ...tools, this.files.accountsKnownHosts]
    return [
      ...sources.map((path) => statOf(path)?.ino),
      ...this.layout.carved.map((directory) => statOf(directory)?.ctimeMs),
    ].join()
  }
}

const identityOf = ({ mounts }: Layout) =>
  JSON.stringify(mounts.map(([at, mount]) => [at, mount, 'from' in mount && statOf(mount.from)?.ino]))
