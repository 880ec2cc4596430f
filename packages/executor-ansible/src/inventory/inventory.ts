import { ExedError, type Inventory, messageOf, patternWarnings } from '@exed/core'
import { DECRYPTION_FAILED, vaultOddities } from '../credentials/vault-files.js'
import type { Engine, Engines } from '../engine/engine.js'
import { fingerprint, refuseSpecialFiles } from '../project/fingerprint.js'
import type { Project } from '../project/project.js'
import type { Requirements } from '../requirements/requirements.js'
import { readAddresses } from './addresses.js'
import { oncePerTurn } from './once-per-turn.js'
import { type Groups, openReader, type Reader, ReaderLost } from './readers.js'
import { isDynamic, savingFaults, sourceFiles, withIniLine } from './sources.js'

const DYNAMIC_LIFE_MS = 30_000
const FAILURE_LIFE_MS = 2000
const MOST_CACHED_PATTERNS = 500

interface Contents {
  reader: Reader
  known: Set<string>
  matches: Map<string, readonly string[]>
  groupNames?: Promise<Set<string>>
  addresses?: Promise<Record<string, string>>
}

interface Reading {
  engine: Engine
  sources: string[]
  fingerprint: string
  expires: number
  contents: Promise<Contents>
}

/** The operator's inventory, read by Ansible and kept until its sources change. */
export class AnsibleInventory implements Pick<Inventory, 'match'> {
  private reading?: Reading

  constructor(
    private readonly project: Project,
    private readonly engines: Engines,
    private readonly requirements: Requirements,
  ) {}

  match(pattern: string): Promise<readonly string[]> {
    return this.consult((contents) => matchIn(contents, pattern))
  }

  warningsFor(pattern: string): Promise<string[]> {
    return this.consult((contents) =>
      patternWarnings(pattern, {
        hosts: contents.known,
        groups: () =>
          (contents.groupNames ??= contents.reader.groups().then((all) => new Set(Object.keys(all)))),
        match: (part) => matchIn(contents, part),
      }),
    )
  }

  groups(): Promise<Groups> {
    return this.consult(({ reader }) => reader.groups())
  }

  addresses(): Promise<Record<string, string>> {
    return this.consult(async (contents) => {
      const { place } = (await this.engines.current()).installation
      contents.addresses ??= readAddresses(contents.reader.hosts, this.project.inventoryArguments(), place)
      contents.addresses.catch(() => (contents.addresses = undefined))
      return contents.addresses
    })
  }

  private async consult<T>(question: (contents: Contents) => Promise<T>, retries = 1): Promise<T> {
    let reading: Reading | undefined
    const installed = this.requirements.directory
    try {
      reading = await this.current()
      return await question(await reading.contents)
    } catch (error) {
      if (ExedError.is(error)) throw error
      if (error instanceof ReaderLost && retries > 0) {
        if (this.reading === reading) this.forget()
        return this.consult(question, retries - 1)
      }
      // Its plugin may be in a collection that has yet to be installed.
      await this.requirements.ready()
      if (this.requirements.directory !== installed && retries > 0) return this.consult(question, retries - 1)
      const why = [...new Set([messageOf(error), this.requirements.error])].filter(Boolean).join('; also, ')
      throw new ExedError('inventory_unavailable', `the inventory cannot be read: ${why}`)
    }
  }

  forget(): void {
    this.reading?.contents.then(
      ({ reader }) => reader.close(),
      () => {},
    )
    this.reading = undefined
  }

  /** The same object for as long as the inventory is the same. */
  readonly current = oncePerTurn(() => this.lookAtSources())

  private async lookAtSources(): Promise<Reading> {
    const engine = await this.engines.current()
    const { inventory } = this.project
    const sources = inventory ?? this.project.visible(engine.installation.inventorySources)
    const files = inventory ? sourceFiles(sources) : this.project.visible(sourceFiles(sources))
    const now = fingerprint([...files, ...this.project.vaultSources.map(({ path }) => path)])
    const last = this.reading
    if (last?.engine === engine && last.fingerprint === now && performance.now() < last.expires) return last

    this.forget()
    const reading = {
      engine,
      sources,
      fingerprint: now,
      expires: Infinity,
      contents: this.read(engine, files),
    }
    reading.contents.then(
      () => (reading.expires = files.some(isDynamic) ? performance.now() + DYNAMIC_LIFE_MS : Infinity),
      () => (reading.expires = performance.now() + FAILURE_LIFE_MS),
    )
    return (this.reading = reading)
  }

  private async read(engine: Engine, files: string[]): Promise<Contents> {
    refuseSpecialFiles([...files, ...this.project.vaultSources.map(({ path }) => path)])
    const ofVaults = (why: string) => (DECRYPTION_FAILED.test(why) ? vaultOddities(this.project) : [])
    const explained = (why: string) => new Error([...savingFaults(files), ...ofVaults(why), why].join('. '))
    const reader = await openReader(engine, this.project.inventoryArguments()).catch(
      async (error: unknown) => {
        throw error instanceof ReaderLost
          ? error
          : explained(await withIniLine(messageOf(error), engine.installation))
      },
    )
    // Ansible takes a byte-order mark in the middle of a file, and the like, for part of a host's name.
    const garbled = reader.hosts.find((host) => /[\p{C}\uFFFD]/u.test(host))
    if (garbled !== undefined) {
      reader.close()
      throw explained(`The host name ${JSON.stringify(garbled)} has an invisible character in it`)
    }
    return { reader, known: new Set(reader.hosts), matches: new Map() }
  }
}

async function matchIn({ reader, known, matches }: Contents, pattern: string): Promise<readonly string[]> {
  if (pattern === 'all') return reader.hosts
  if (known.has(pattern)) return [pattern]
  let hosts = matches.get(pattern)
  if (!hosts) {
    // Ansible makes up a "localhost" that no inventory lists.
    hosts = (await reader.match(pattern)).filter((host) => known.has(host))
    if (matches.size >= MOST_CACHED_PATTERNS) matches.clear()
    matches.set(pattern, hosts)
  }
  return hosts
}
