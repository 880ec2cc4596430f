// Where an installation came from, as far as that can move while the requirements stay the same.
import { existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { sh } from '@exed/core'
import { statIfThere, textOf } from '../project/fingerprint.js'

const FILE = 'origins.json'

export interface Branch {
  url: string
  /** HEAD, or a branch's full name. */
  ref: string
  commit: string
}

export interface Origins {
  /** When the installation began. */
  installedAt: number
  branches: Branch[]
  /** It has an archive of a branch, of which only a download tells whether it has moved. */
  hasUnwatched: boolean
}

/**
 * A post-checkout hook that notes what ansible-galaxy clones. That also finds the dependencies of
 * roles, and needs no reading of the many ways in which a requirement can be written.
 */
export const cloneWatcher = (notes: string) => sh`#!/bin/sh
ref=$(git symbolic-ref -q HEAD)
usual=$(git symbolic-ref -q refs/remotes/origin/HEAD)
move=$(git reflog -1 --format=%gs)
case $move in
  clone:*) [ "\${ref#refs/heads/}" != "\${usual#refs/remotes/origin/}" ] || ref=HEAD ;;
  *' to origin/'*) ref=refs/heads/\${move##* to origin/} ;;
esac
printf '%s\\t%s\\t%s\\t%s\\t%s\\n' "$PWD" "$(git config remote.origin.url)" "$ref" "$(git rev-parse HEAD)" "\${move##* }" >> ${notes}
`

const looksFixed = (version: string) => /\d\.\d|^v?\d+$|[\da-f]{40}/.test(version)

/** `notes` is what that hook wrote, in which a clone's last line counts. */
export function writeOrigins(directory: string, files: string[], notes: string, installedAt: number): void {
  const rows = notes.split('\n').map((line) => line.split('\t'))
  const clones = [...new Map(rows.map(([place, ...rest]) => [place, rest])).values()]
  const branches = clones.flatMap(([url, ref, commit]) => (url && ref && commit ? { url, ref, commit } : []))
  const checkedOut = new Set(clones.map((clone) => clone[3]))
  const archives = files
    .flatMap((file) =>
      textOf(file)
        .replace(/(^|\s)#.*/g, '')
        .split(/[\s"',]+/),
    )
    .flatMap((word) => /^https?:\/\/[^/]+(\/.*\.(?:tgz|tar)\b.*)/.exec(word)?.[1] ?? [])
  const versions = roleVersionsIn(join(directory, 'roles')).filter((version) => !checkedOut.has(version))
  const origins: Origins = {
    installedAt,
    branches,
    hasUnwatched: ![...archives, ...versions].every(looksFixed),
  }
  // What was installed may have put a link there.
  rmSync(join(directory, FILE), { recursive: true, force: true })
  writeFileSync(join(directory, FILE), JSON.stringify(origins), { flag: 'wx' })
  noteChecked(directory, installedAt)
}

function roleVersionsIn(roles: string): string[] {
  return (existsSync(roles) ? readdirSync(roles) : []).flatMap(
    (role) =>
      /^version: '?([^'\s]+)/m.exec(textOf(join(roles, role, 'meta', '.galaxy_install_info')))?.[1] ?? [],
  )
}

/** With the time at which its branches were last seen not to have moved. */
export function readOrigins(directory: string): Origins & { checkedAt: number } {
  const file = join(directory, FILE)
  try {
    const checkedAt = Math.round(statIfThere(file)?.mtimeMs ?? 0)
    return { ...(JSON.parse(readFileSync(file, 'utf8')) as Origins), checkedAt }
  } catch {
    // An earlier EXEd installed it, so it may hold anything.
    return { installedAt: 0, checkedAt: 0, branches: [], hasUnwatched: true }
  }
}

export function noteChecked(directory: string, at: number): void {
  utimesSync(join(directory, FILE), new Date(at), new Date(at))
}
