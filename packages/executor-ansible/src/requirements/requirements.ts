import { existsSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type Logger, messageOf } from '@exed/core'
import type { Credentials } from '../credentials/credentials.js'
import { workingEnvironment } from '../engine/installation.js'
import type { Project } from '../project/project.js'
import { haveMoved } from './branches.js'
import { install } from './galaxy.js'
import { latestIn, successorOf } from './installations.js'
import { noteChecked, readOrigins } from './origins.js'
import { type Wanted, wantedBy } from './wanted.js'

const RETRY_MS = 60_000

interface Attempt {
  digest: string
  done: Promise<void>
  endedAt?: number
  /** Nobody waits for one that follows a failure. */
  isRetry: boolean
}

/** What is wanted, and its installation if there is one, which may be out of date. */
type ToInstall = Wanted & { installed?: string }

/** The roles and collections of a project's requirements.yml. */
export class Requirements {
  /** Where those in use are, in "roles" and "collections". */
  directory?: string
  /** Why they may not be the ones that the project asks for now. */
  error?: string
  /** True also if they could not be brought up to date. */
  areInstalled = false
  private wanted?: Wanted
  private attempt?: Attempt
  private readonly home: string
  private readonly closing = new AbortController()

  private constructor(
    private readonly project: Project,
    private readonly credentials: Credentials,
    private readonly log: Logger,
  ) {
    this.home = project.place.requirementsDirectory ?? join(project.place.dataDirectory, 'requirements')
  }

  static async of(project: Project, credentials: Credentials, log: Logger): Promise<Requirements> {
    const requirements = new Requirements(project, credentials, log)
    await requirements.look()
    return requirements
  }

  /** Installs or updates them if need be. A failure is in `error`. With `insist`, one that has failed is tried again now. */
  async ready(insist = false): Promise<void> {
    // One that is under way may have asked before the caller pushed.
    if (insist && this.areInstalled) await this.attempt?.done
    const toInstall = await this.look()
    if (!toInstall) return
    const last = this.attempt?.digest === toInstall.digest ? this.attempt : undefined
    const age = last?.endedAt === undefined ? undefined : performance.now() - last.endedAt
    if (!last || (age !== undefined && (insist || !this.error || age > RETRY_MS))) {
      const attempt: Attempt = {
        digest: toInstall.digest,
        isRetry: Boolean(last && this.error),
        done: this.carryOut(toInstall).then(() => void (attempt.endedAt = performance.now())),
      }
      this.attempt = attempt
    }
    if (insist || !this.attempt!.isRetry) await this.attempt!.done
  }

  close(): void {
    this.closing.abort()
  }

  /** Takes up what is installed, and returns what is left to do. */
  private async look(): Promise<ToInstall | undefined> {
    let wanted: Wanted | undefined
    try {
      wanted = this.wanted = await wantedBy(this.project, this.wanted)
    } catch (error) {
      this.makeDo()
      this.fail(error)
      return undefined
    }
    const installed = wanted && latestIn(this.home, wanted.digest)
    if (wanted && !installed) {
      this.makeDo()
      return wanted
    }
    if (installed) this.noteUse(installed)
    this.directory = installed
    this.areInstalled = true
    if (installed && this.dueFor(installed)) return { ...wanted!, installed }
    return (this.error = undefined)
  }

  private dueFor(installed: string): 'download' | 'check' | undefined {
    const { git } = this.project.place
    const { installedAt, checkedAt, branches, hasUnwatched } = readOrigins(installed)
    if (hasUnwatched && installedAt < git.lastSync()) return 'download'
    return branches.length > 0 && checkedAt < git.staleBefore() ? 'check' : undefined
  }

  private async carryOut({ files, digest, installed }: ToInstall): Promise<void> {
    const { project } = this
    const { signal } = this.closing
    const startedAt = Date.now()
    try {
      const { env } = await workingEnvironment(project, await this.credentials.environment())
      const isCheck = installed && this.dueFor(installed) !== 'download'
      if (isCheck && !(await haveMoved(readOrigins(installed).branches, project, env, signal)))
        noteChecked(installed, startedAt)
      else {
        const directory = installed ? successorOf(installed) : join(this.home, digest)
        await install({ project, files, directory, env, signal })
        this.log.info(`the requirements of the project ${project.place.name} are installed`)
      }
      this.error = undefined
      await this.look()
    } catch (error) {
      this.fail(error)
    }
  }

  private fail(error: unknown): void {
    if (this.error !== messageOf(error) && !this.closing.signal.aborted) this.log.warn(messageOf(error))
    this.error = messageOf(error)
  }

  private get pointer(): string {
    return join(this.home, `last-of-${this.project.place.name}`)
  }

  private makeDo(): void {
    this.areInstalled = false
    if (!this.directory || !existsSync(this.directory)) this.directory = this.lastGood()
  }

  /** A commit has its own requirements or none: for a repository, the last good state is an earlier commit. */
  private lastGood(): string | undefined {
    if (this.project.place.tree || !existsSync(this.pointer)) return undefined
    const directory = join(this.home, readFileSync(this.pointer, 'utf8'))
    return existsSync(directory) ? directory : undefined
  }

  private noteUse(directory: string): void {
    try {
      utimesSync(directory, new Date(), new Date())
      if (directory !== this.directory && !this.project.place.tree)
        writeFileSync(this.pointer, basename(directory))
    } catch {
      // A disk that is full is no reason not to use them.
    }
  }
}
