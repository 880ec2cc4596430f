// Secrets that the config names by a path. It is no part of the SDK.
import { statSync } from 'node:fs'
import { homedir } from 'node:os'
import { messageOf } from './errors.js'
import { readSmallFile, readStart } from './files.js'
import type { Place } from './launcher.js'
import { capture } from './programs.js'
import { decodeText, invisibleIn, pastedIn } from './text.js'

const PROGRAM_TIMEOUT_MS = 60_000

export function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, homedir())
}

/** By its content, since secrets that are mounted or copied from Windows are often executable. */
function looksLikeProgram(start: string): boolean {
  return /^(\xef\xbb\xbf)?#!|^\x7fELF|^\xcf\xfa\xed\xfe|^\xca\xfe\xba\xbe/.test(start)
}

/** Of the space at its start, only the line ends stay. */
const trimmed = (text: string) => text.trimEnd().replace(/^\s+/, (space) => space.replace(/[^\n]/g, ''))

function refuse(where: string, pasted: string | undefined): void {
  if (pasted) throw new Error(`${where}: it has ${pasted}, which comes with pasting; remove that`)
}

/** A password may have any character that can be typed. */
export const refuseInvisible = (where: string, password: string) => refuse(where, invisibleIn(password))

/** A private key is all ASCII. */
export const refuseMangledKey = (where: string, key: string) => refuse(where, pastedIn(key))

/** It stands in a secret's place, in a file that an import has left for a person. */
export const TO_FILL = '<fill in'

export function refuseUnfilled(text: string): void {
  if (text.split('\n').some((line) => line.includes(TO_FILL) && !/^\s*#/.test(line)))
    throw new Error(`it has yet to be filled in, where it says "${TO_FILL} …>"`)
}

/** Says what the system would only call "not found" or "permission denied". */
export function refuseUnfitScript(path: string): void {
  const start = readStart(path, 200).toString('latin1')
  if (!(statSync(path).mode & 0o111)) throw new Error('it looks like a script, but is not executable')
  if (/^\xef\xbb\xbf|^\xff\xfe|^#!.*\r\n/.test(start))
    throw new Error('it is a script with a byte-order mark or Windows line ends; save it as UTF-8 with LF')
}

/** A file that holds a secret, or a program that prints it. */
export class Credential {
  private last?: { text: Promise<string>; endedAt?: number }

  constructor(
    /** The key of the config that names it. */
    readonly key: string,
    readonly path: string,
  ) {}

  get isProgram(): boolean {
    try {
      return looksLikeProgram(readStart(this.path, 8).toString('latin1'))
    } catch {
      return false
    }
  }

  /** A file is read each time. A program is run again if its last answer is older than `maxAgeMs`. */
  async read(place: () => Place | Promise<Place>, maxAgeMs = 0): Promise<string> {
    return (await this.readLines(place, maxAgeMs)).replace(/^\n+/, '')
  }

  /** The same with any blank lines at its start, so that an error can count them. */
  async readLines(place: () => Place | Promise<Place>, maxAgeMs = 0): Promise<string> {
    try {
      const { last } = this
      if (last && (last.endedAt === undefined || performance.now() - last.endedAt < maxAgeMs))
        return await last.text
      if (!looksLikeProgram(readStart(this.path, 8).toString('latin1'))) {
        const text = trimmed(decodeText(readSmallFile(this.path)).replace(/\r\n?/g, '\n'))
        refuseUnfilled(text)
        return text
      }
      const asked: Credential['last'] = (this.last = { text: this.run(place) })
      const text = await asked.text
      asked.endedAt = performance.now()
      return text
    } catch (error) {
      this.last = undefined
      const missing = (error as NodeJS.ErrnoException).code === 'ENOENT'
      throw new Error(`${this.key} ${this.path}: ${missing ? 'it does not exist' : messageOf(error)}`, {
        cause: error,
      })
    }
  }

  forget(): void {
    this.last = undefined
  }

  private async run(place: () => Place | Promise<Place>): Promise<string> {
    refuseUnfitScript(this.path)
    const { code, stdout, stderr } = await capture([this.path], await place(), {
      timeoutMs: PROGRAM_TIMEOUT_MS,
    }).catch((error: unknown) => {
      throw new Error(`it cannot be run: ${messageOf(error)}`)
    })
    const text = stdout.replaceAll('\r\n', '\n').replace(/^\n+|\n+$/g, '')
    if (code === 0) return text
    // A script that is traced writes the secret to both streams.
    const said = text.split('\n').reduce((rest, line) => (line ? rest.replaceAll(line, '…') : rest), stderr)
    throw new Error(
      `it exited with ${code}: ${said.trim().split('\n').at(-1)!.slice(0, 300) || 'it gave no reason'}`,
    )
  }
}
