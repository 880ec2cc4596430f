import { existsSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type Logger, messageOf } from '@exed/core'
import type { Credentials } from '../credentials/credentials.js'
import { workingEnvironment } from '../engine/installation.js'
import type { Project } from '../project/project.js'
import { install } from './galaxy.js'
import { type Wanted, wantedBy } from './wanted.js'

const RETRY_MS = 60_000

interface Attempt {
  digest: string
  done: Promise<void>
  endedAt?: number
  /** Nobody waits for one that follows a failure. */
  isRetry: boolean
}

/** The roles and collections of a project's requirements.yml. */
export class Requirements {
  /** Where those in use are, in "roles" and "collections". */
  directory?: string
  /** Why they are not the ones that the project asks for now. */
  error?: string
  private attempt?: Attempt
  private readonly home: string
  private readonly closing = new AbortController()

  constructor(
    private readonly project: Project,
    private readonly credentials: Credentials,
    private readonly log: Logger,
  ) {
    this.home = join(project.place.dataDirectory, 'requirements')
    this.lookForInstalled()
  }

  /** Installs them if need be. A failure is in `error`. With `insist`, one that has failed is tried again now. */
  async ready(insist = false): Promise<void> {
    const missing = this.lookForInstalled()
    if (!missing) return
    const last = this.attempt?.digest === missing.digest ? this.attempt : undefined
    const age = last?.endedAt === undefined ? undefined : performance.now() - last.endedAt
    if (!last || (age !== undefined && (insist || !this.error || age > RETRY_MS))) {
      const attempt: Attempt = {
        digest: missing.digest,
        isRetry: Boolean(last && this.error),
        done: this.install(missing),
      }
      this.attempt = attempt
      void attempt.done.then(() => (attempt.endedAt = performance.now()))
    }
    if (insist || !this.attempt!.isRetry) await this.attempt!.done
  }

  close(): void {
    this.closing.abort()
  }

  /** Returns what is wanted, if that has yet to be installed. */
  private lookForInstalled(): Wanted | undefined {
    const wanted = wantedBy(this.project)
    const directory = wanted && join(this.home, wanted.digest)
    if (directory && !existsSync(directory)) {
      if (!this.directory || !existsSync(this.directory)) this.directory = this.lastGood()
      return wanted
    }
    if (directory) this.noteUse(directory)
    this.directory = directory
    this.error = undefined
    return undefined
  }

  private async install({ files, digest }: Wanted): Promise<void> {
    const { project, closing } = this
    try {
      const { env } = await workingEnvironment(project, await this.credentials.environment())
      await install({ project, files, directory: join(this.home, digest), env, signal: closing.signal })
      this.log.info(`the requirements of the project ${project.place.name} are installed`)
      this.lookForInstalled()
    } catch (error) {
      if (this.error !== messageOf(error) && !closing.signal.aborted) this.log.warn(messageOf(error))
      this.error = messageOf(error)
    }
  }

  private get pointer(): string {
    return join(this.home, `last-of-${this.project.place.name}`)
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
