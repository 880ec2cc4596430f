// A sandbox has a known_hosts of its own, which starts with the account's keys and those that the project has learnt.
import { randomUUID } from 'node:crypto'
import {
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'
import { MEBIBYTE } from '@exed/core/files'
import { statOf } from './paths.js'

const LARGEST = 64 * MEBIBYTE

export interface Memory {
  /** Where the project's keys are kept from one sandbox to the next. */
  file: string
  /** Whether the sandbox runs what the project follows. Another branch must not choose keys for that. */
  isTrusted(): boolean
}

const linesOf = (text: string) => text.split('\n').filter(Boolean)
const linesIn = (file: string) => (statOf(file)?.isFile() ? linesOf(readFileSync(file, 'latin1')) : [])
const textOf = (lines: string[]) => lines.map((line) => `${line}\n`).join('')

export class KnownHosts {
  private readonly ofAccount: Set<string>
  private changedAt?: number

  constructor(
    private readonly own: string,
    account: string,
    private readonly memory?: Memory,
  ) {
    this.ofAccount = new Set(linesIn(account))
    const learnt = memory ? linesIn(memory.file) : []
    writeFileSync(own, textOf([...this.ofAccount, ...learnt]), { encoding: 'latin1', mode: 0o600 })
    this.changedAt = statOf(own)?.ctimeMs
  }

  remember(): void {
    if (!this.memory?.isTrusted()) return
    let descriptor: number | undefined
    try {
      descriptor = openSync(this.own, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK)
      const stats = fstatSync(descriptor)
      if (stats.ctimeMs === this.changedAt || !stats.isFile() || stats.size > LARGEST) return
      const learnt = linesOf(readFileSync(descriptor, 'latin1')).filter((line) => !this.ofAccount.has(line))
      const { file } = this.memory
      const draft = `${file}.${randomUUID()}`
      mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
      writeFileSync(draft, textOf(learnt), 'latin1')
      renameSync(draft, file)
      this.changedAt = stats.ctimeMs
    } catch {
      // A job has removed it, or the disk is full. The keys that were kept before stay.
    } finally {
      if (descriptor !== undefined) closeSync(descriptor)
    }
  }
}
