// Each server has a note in data_dir, by which "exed reload" finds it, and learns how its reload went.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { dirname, join } from 'node:path'
import type { Reloaded } from '@exed/runtime'
import { isExed, startOf } from './pid-file.js'

/** `at` is when it began, in Unix milliseconds. */
export type ReloadOutcome = { at: number } & (Reloaded | { error: string })

export interface Presence {
  pid: number
  start?: string
  role: string
  conf: string
  reload?: ReloadOutcome
}

const homeIn = (dataDirectory: string) => join(dataDirectory, 'processes')

/** Machines and containers may share the directory, and count their processes apart. */
const fileOf = (dataDirectory: string, pid: number) => join(homeIn(dataDirectory), `${pid}@${hostname()}`)

export function readPresence(dataDirectory: string, pid: number): Presence | undefined {
  try {
    const presence = JSON.parse(readFileSync(fileOf(dataDirectory, pid), 'utf8')) as Presence
    return (presence.start ? presence.start === startOf(pid) : isExed(pid)) ? presence : undefined
  } catch {
    return undefined
  }
}

/** Those of this machine that are alive. It removes the notes of the others. */
export function presencesIn(dataDirectory: string): Presence[] {
  return readdirSync(homeIn(dataDirectory)).flatMap((name) => {
    const pid = Number.parseInt(name)
    if (name !== `${pid}@${hostname()}`) return []
    const presence = readPresence(dataDirectory, pid)
    if (!presence && !isExed(pid)) rmSync(fileOf(dataDirectory, pid), { force: true })
    return presence ?? []
  })
}

export function writePresence(dataDirectory: string, about: Omit<Presence, 'pid' | 'start'>): void {
  const { pid } = process
  const file = fileOf(dataDirectory, pid)
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  // By default it lies in the working directory, which is often a checkout.
  writeFileSync(join(dirname(file), '.gitignore'), '*\n')
  writeFileSync(`${file}.new`, JSON.stringify({ pid, start: startOf(pid), ...about }), { mode: 0o600 })
  renameSync(`${file}.new`, file)
}

export function removePresence(dataDirectory: string): void {
  rmSync(fileOf(dataDirectory, process.pid), { force: true })
}
