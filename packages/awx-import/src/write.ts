// Writes an import's files, and leaves alone whatever a person has made of an earlier one's.
import { createHash } from 'node:crypto'
import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { messageOf } from '@exed/core'
import { createTwoFilesPatch } from 'diff'
import { DATA_DIRECTORY } from './convert.js'
import type { File } from './estate.js'
import type { GivenNames } from './names.js'

const RECORD = `${DATA_DIRECTORY}/import.json`
const MOST_CHANGED_LINES = 2000

/** What the last import did. */
export interface ImportRecord {
  names: GivenNames
  /** By path, of what it would have had there. */
  digests: Record<string, string>
}

export interface Difference {
  path: string
  /** `kept`: a person has edited or deleted it, and the export now says something else. `gone`: the export no longer has it. */
  what: 'new' | 'updated' | 'kept' | 'gone'
  /** Not for a private file. */
  diff?: string
}

const digestOf = (content: string | Buffer) => createHash('sha256').update(content).digest('hex')

export function readRecord(directory: string): ImportRecord | undefined {
  const path = join(directory, RECORD)
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as ImportRecord
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw new Error(`${path} cannot be read: ${messageOf(error)}`, { cause: error })
  }
}

/** Whole or not at all, and never through a link. */
function put(directory: string, path: string, { text, isPrivate, isProgram }: File): void {
  const [target, isHidden] = [join(directory, path), path.startsWith('secrets/') || path === RECORD]
  mkdirSync(dirname(target), { recursive: true, mode: isHidden ? 0o700 : undefined })
  rmSync(`${target}.draft`, { force: true })
  writeFileSync(`${target}.draft`, text, {
    flag: 'wx',
    mode: (isProgram ? 0o777 : 0o666) & (isPrivate ? 0o700 : 0o777),
  })
  renameSync(`${target}.draft`, target)
}

function writeOne(directory: string, path: string, file: File, earlier?: string): Difference | undefined {
  const [stats, digest] = [lstatSync(join(directory, path), { throwIfNoEntry: false }), digestOf(file.text)]
  const present = stats?.isFile() ? readFileSync(join(directory, path)) : undefined
  if (digest === earlier || (present && digestOf(present) === digest)) return undefined
  if (!stats && earlier === undefined) {
    put(directory, path, file)
    return { path, what: 'new' }
  }
  const isUnedited = present && digestOf(present) === earlier
  put(directory, isUnedited ? path : `${path}.new`, file)
  // A person's config may have secrets by now.
  const isShown = present && !file.isPrivate && path !== 'REPORT.md' && (isUnedited || path !== 'exed.conf')
  const options = { context: 2, maxEditLength: MOST_CHANGED_LINES }
  const diff = isShown
    ? createTwoFilesPatch(path, path, present.toString(), file.text, 'here', 'in the export', options)
    : undefined
  return { path, what: isUnedited ? 'updated' : 'kept', diff: diff?.replace(/^Index: .*\n|^=+\n/gm, '') }
}

export function writeAll(
  directory: string,
  files: Map<string, File>,
  names: GivenNames,
  earlier?: ImportRecord,
): Difference[] {
  const known = new Map(Object.entries(earlier?.digests ?? {}))
  mkdirSync(directory, { recursive: true })
  const differences = [...files].flatMap(
    ([path, file]) => writeOne(directory, path, file, known.get(path)) ?? [],
  )
  const gone = [...known].filter(
    ([path]) => !files.has(path) && lstatSync(join(directory, path), { throwIfNoEntry: false }),
  )
  const digests = Object.fromEntries([
    ...gone,
    ...[...files].map(([path, { text }]) => [path, digestOf(text)] as const),
  ])
  put(directory, RECORD, { text: JSON.stringify({ names, digests } satisfies ImportRecord), isPrivate: true })
  return [...differences, ...gone.map(([path]) => ({ path, what: 'gone' as const }))]
}
