import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Duplex } from 'node:stream'
import { type Logger, messageOf } from '@exed/core'
import { killGroup, launch } from '@exed/core/launcher'
import { PYTHON_DIRECTORY } from '../assets.js'
import type { Credentials } from '../credentials/credentials.js'
import { fingerprint, refuseSpecialFiles } from '../project/fingerprint.js'
import type { Project } from '../project/project.js'
import type { Requirements } from '../requirements/requirements.js'
import { inspectInstallation, type Installation, installationFiles } from './installation.js'
import { Resident } from './resident.js'
import { Wire } from './wire.js'

/** The way to run one Ansible installation: through a resident process if it can, else by its commands. */
export class Engine {
  /** Why the plain commands are in use, if they are. */
  plainBecause?: string
  private resident?: Promise<Resident | undefined>
  private closed = false

  constructor(
    readonly installation: Installation,
    useResident: boolean,
    private readonly log: Logger,
  ) {
    if (useResident) return
    this.plainBecause = 'resident = false'
    log.info('Ansible runs by its plain commands, because resident = false')
  }

  /** A wire to a fork of the resident process, or undefined if the plain commands are in use. */
  async fork(retries = 2): Promise<Wire | undefined> {
    if (this.plainBecause || this.closed) return undefined
    const starting = (this.resident ??= this.startResident())
    const resident = await starting
    try {
      return await resident?.fork()
    } catch (error) {
      if (this.resident === starting) {
        this.log.warn('the resident Ansible process has died; starting another')
        this.resident = undefined
        resident?.kill()
      }
      if (retries > 0) return this.fork(retries - 1)
      throw error
    }
  }

  /** A wire to a process that will supervise one run. */
  async supervisor(): Promise<Wire> {
    const forked = await this.fork()
    if (forked) return forked
    const { python, place } = this.installation
    const argv = [python, join(PYTHON_DIRECTORY, 'main.py'), 'plain']
    const child = launch(argv, { ...place, outlives: true }, ['ignore', 'ignore', 'ignore', 'pipe'])
    return new Promise((resolve, reject) => {
      child.on('error', reject).on('spawn', () => resolve(Wire.open(child.stdio[3] as Duplex)))
    })
  }

  /** Ends a fork that no longer answers, and all that it has started. */
  async end({ pid }: Wire): Promise<void> {
    if (!this.installation.place.sandbox) return killGroup(pid)
    // Outside the sandbox, that number is another process's.
    const wire = await this.fork(0).catch(() => undefined)
    wire?.send({ kind: 'end', pid })
    await wire?.receive().finally(() => wire.close())
  }

  fallBack(why: string): void {
    this.plainBecause = why
    this.log.warn(
      `Ansible runs by its plain commands, which is slower: the resident process cannot work (${why})`,
    )
  }

  close(): void {
    this.closed = true
    void this.resident?.then((resident) => resident?.close())
  }

  private async startResident(): Promise<Resident | undefined> {
    try {
      const resident = await Resident.start(this.installation)
      this.log.info({ resident: resident.pid }, `ansible-core ${this.installation.version} is resident`)
      return resident
    } catch (error) {
      this.fallBack(messageOf(error))
      return undefined
    }
  }
}

/** Ansible reads its configuration once, so an edited ansible.cfg, an upgrade or a first collection calls for a new engine. */
export class Engines {
  private latest?: { fingerprint: string; engine: Promise<Engine>; collectionsMoved?: () => boolean }
  private closed = false

  constructor(
    private readonly project: Project,
    private readonly credentials: Credentials,
    private readonly requirements: Requirements,
    private readonly log: Logger,
  ) {}

  async current(): Promise<Engine> {
    const setup = {
      variables: await this.credentials.environment(),
      requirements: this.requirements.directory,
    }
    if (this.closed) throw new Error('the project has been closed')
    const files = installationFiles(this.project, setup.variables)
    const now = fingerprint(files) + JSON.stringify(setup)
    if (this.latest?.fingerprint === now && !this.latest.collectionsMoved?.()) return this.latest.engine
    refuseSpecialFiles(this.project.visible(files))
    this.retire()
    const engine = inspectInstallation(this.project, setup).then(
      (installation) => new Engine(installation, this.project.settings.resident, this.log),
    )
    const latest: Engines['latest'] = (this.latest = { fingerprint: now, engine })
    engine.then(
      ({ installation: { collectionRoots } }) => {
        const present = () => collectionRoots.filter((root) => existsSync(root)).join()
        const atStart = present()
        latest.collectionsMoved = () => present() !== atStart
      },
      () => {
        if (this.latest === latest) this.latest = undefined
      },
    )
    return engine
  }

  close(): void {
    this.closed = true
    this.retire()
  }

  private retire(): void {
    this.latest?.engine.then(
      (engine) => engine.close(),
      () => {},
    )
    this.latest = undefined
  }
}
