// Works out the mounts of a sandbox from what it is to see and what it must not.
import { existsSync, readdirSync, readlinkSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { byDepth, isBelow, isWithin, nearestIn, realOf, statOf } from './paths.js'

export type Mount =
  | { kind: 'read' | 'write'; from: string }
  /** One entry of a directory that also holds something hidden. It may be gone by the time of a start. */
  | { kind: 'entry'; from: string }
  | { kind: 'link'; target: string }
  /** An empty directory: read-only, or for one process and its children to fill. */
  | { kind: 'empty' | 'scratch' }

export interface Wishes {
  reads: string[]
  writes: string[]
  hidden: string[]
  /** What stands in for the machine's own, by the path at which it does. */
  replacements: Map<string, Mount>
}

export interface Layout {
  /** By their paths in the sandbox, parents first. */
  mounts: [string, Mount][]
  /** Directories whose entries are mounted one by one, and so are not kept up to date. */
  carved: string[]
}

/** A hidden link is hidden both where it is and where it leads. */
export const spellingsOf = (path: string) => [join(realOf(dirname(path)), basename(path)), realOf(path)]

/** The most particular wish for a path counts. Of equal ones, that to show it wins. */
export function layOut({ reads, writes, hidden: given, replacements }: Wishes): Layout {
  const mounts = new Map<string, Mount>()
  const carved = new Set<string>()
  const written = writes.map(realOf)
  const shown = new Set([...written, ...reads.map(realOf)])
  const hidden = [...new Set(given.flatMap(spellingsOf))].filter((path) => !shown.has(path))

  function show(at: string, from: string): void {
    const inside = hidden.filter((path) => isBelow(path, from))
    const mayChange = written.includes(from)
    if (mayChange && inside.length > 0)
      throw new Error(`${from} cannot be written to, since it holds ${inside[0]}, which the sandbox hides`)
    mounts.set(at, { kind: mayChange ? 'write' : 'read', from })

    const topmost = inside.filter((path) => !inside.some((other) => isBelow(path, other)))
    const covered = topmost.filter((path) => realOf(path) === path && statOf(path)?.isDirectory())
    const others = topmost.filter((path) => !covered.includes(path))
    const placeOf = (path: string) => join(at, relative(from, path))
    // A mount over a file would fall off when the file is replaced, as editors and the tokens' writer do.
    for (const directory of [...new Set(others.map(existingParentOf))].toSorted(byDepth)) {
      carved.add(directory)
      mounts.set(placeOf(directory), { kind: 'empty' })
      for (const [name, mount] of entriesOf(directory, others))
        mounts.set(join(placeOf(directory), name), mount)
    }
    for (const directory of covered) mounts.set(placeOf(directory), { kind: 'empty' })
  }

  // The sandbox could put a link in the place of whatever lies in a directory that it may change.
  const isChangeable = (path: string) => written.some((directory) => isBelow(path, directory))
  const visibility = new Map(hidden.map((path) => [path, false]))
  for (const path of shown) visibility.set(path, true)
  const roots = [...shown].filter((path) => !isChangeable(path)).map((path) => [path, path] as const)
  const aliases = [...reads, ...writes]
    .filter((path) => !nearestIn(visibility, path) && !isChangeable(realOf(path)))
    .map((path) => [path, realOf(path)] as const)
  for (const [at, from] of [...roots, ...aliases].toSorted(([a], [b]) => byDepth(a, b))) show(at, from)
  for (const [at, mount] of replacements) if (!shown.has(at)) mounts.set(at, mount)

  guardMountPoints(mounts)
  return { mounts: [...mounts].toSorted(([a], [b]) => byDepth(a, b)), carved: [...carved] }
}

function existingParentOf(path: string): string {
  return existsSync(dirname(path)) ? dirname(path) : existingParentOf(dirname(path))
}

function entriesOf(directory: string, hidden: string[]): [string, Mount][] {
  const names = hidden.filter((path) => isWithin(path, directory) && existingParentOf(path) === directory)
  const stems = names.map((path) => relative(directory, path).split('/')[0]!)
  // Also an editor's copy, a draft, or a rotated log.
  const isHidden = (name: string) =>
    stems.some((stem) => {
      const bare = name.replace(/^[.#]/, '')
      return name === stem || (bare.startsWith(stem) && /^[.~#-]/.test(bare.slice(stem.length)))
    })
  return readdirSync(directory, { withFileTypes: true })
    .filter((entry) => !isHidden(entry.name) && !entry.isSocket())
    .map((entry) => {
      const from = join(directory, entry.name)
      return [
        entry.name,
        entry.isSymbolicLink() ? { kind: 'link', target: readlinkSync(from) } : { kind: 'entry', from },
      ]
    })
}

/**
 * Each start makes the mounts anew, and follows links on the way to them with the whole machine in view.
 * So that way must never pass through a name that a running process could change, and a mount point cannot be.
 */
function guardMountPoints(mounts: Map<string, Mount>): void {
  const holders = new Map([...mounts.keys()].map((at) => [at, at]))
  for (const at of holders.keys()) {
    const holder = nearestIn(holders, dirname(at))
    if (holder && holder !== dirname(at) && mounts.get(holder)!.kind === 'write')
      mounts.set(join(holder, relative(holder, at).split('/')[0]!), { kind: 'scratch' })
  }
}
