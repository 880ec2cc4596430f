import { createHash } from 'node:crypto'
import { createReadStream, existsSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { LEADS_OUT, leadsOut } from '@exed/core/fences'
import { specialKind } from '@exed/core/files'
import { pacer } from '@exed/core/timing'
import { filesUnder, fingerprint, statIfThere, textOf } from '../project/fingerprint.js'
import { itemsOf, type Project } from '../project/project.js'

const CONVENTIONAL = ['', 'roles', 'collections'].flatMap((home) =>
  ['yml', 'yaml'].map((ending) => join(home, `requirements.${ending}`)),
)
const LARGEST_FILE = 256 * 1024
/** For the project's own files that they name, which are looked at before each run. */
const [MOST_SOURCES, MOST_SOURCE_BYTES] = [20_000, 2 ** 31]

/** What a project asks ansible-galaxy for. */
export interface Wanted {
  files: string[]
  /** The same for all projects and commits that would get the same. */
  digest: string
  /** The same for as long as none of the files is touched. */
  stamp: string
}

/** ansible-galaxy takes a file that asks for nothing as an error. */
const asksForNothing = (text: string) =>
  text.replace(/#.*/g, '').replace(/\s+|---|\.\.\.|\[\]|\{\}|(roles|collections):/g, '') === ''

/** `last` saves reading large archives again. It throws for files that ansible-galaxy must not be given. */
export async function wantedBy(project: Project, last?: Wanted): Promise<Wanted | undefined> {
  const { workdir, playbooks, settings } = project
  if (/^(none|no|false|off)$/i.test(settings.requirements ?? '')) return undefined
  const present = settings.requirements
    ? itemsOf(settings.requirements).map((item) => project.path(item))
    : [...new Set([workdir, playbooks])]
        .flatMap((home) => CONVENTIONAL.map((name) => join(home, name)))
        .filter((file) => existsSync(file))
  for (const file of present) assertReadable(file, workdir, LARGEST_FILE)
  const files = settings.requirements ? present : present.filter((file) => !asksForNothing(textOf(file)))
  if (files.length === 0) return undefined

  const galaxySettings = textOf(join(workdir, 'ansible.cfg')).match(/^\[galaxy.*(\n(?!\[).*)*/gm)
  const texts = files.map((file) => textOf(file))
  // Another Ansible may be given other versions, and may come with some.
  const hash = createHash('sha256').update(JSON.stringify([settings.ansible_path, galaxySettings, texts]))
  const sources = await localSources(files, workdir)
  const stamp = hash.copy().update(fingerprint(sources)).digest('hex')
  if (last?.stamp === stamp) return { ...last, files }

  let bytes = 0
  for (const source of sources) {
    const size = statIfThere(source)?.size ?? 0
    if ((bytes += size) > MOST_SOURCE_BYTES)
      throw new Error(`the requirements name over 2 GiB of files, such as ${relative(workdir, source)}`)
    hash.update(`${relative(workdir, source)}\0`)
    // No further than its size, since a link may lead to a file of the kernel's that has no end.
    if (size > 0)
      for await (const chunk of createReadStream(source, { end: size - 1 })) hash.update(chunk as Buffer)
  }
  return { files, stamp, digest: hash.digest('hex').slice(0, 24) }
}

function assertReadable(file: string, workdir: string, largest: number): void {
  if (leadsOut(file)) throw new Error(`${relative(workdir, file)} is ${LEADS_OUT}`)
  const stats = statIfThere(file)
  const kind = stats && specialKind(file, stats)
  if (kind) throw new Error(`${relative(workdir, file)} is ${kind}, not a file`)
  if (stats && stats.size > largest)
    throw new Error(`${relative(workdir, file)} is over ${largest / 1024} KiB, the limit for requirements`)
}

const mayBePath = (word: string) =>
  !word.includes(':') && !word.startsWith('/') && /.(\/|\.(gz|tgz|tar|ya?ml)$)/.test(word)

/** The project's own archives, directories and further requirements that the files name, which may change while they do not. */
async function localSources(files: string[], workdir: string): Promise<string[]> {
  const sources: string[] = []
  const pace = pacer()
  let count = 0
  for (const file of files) {
    const words = textOf(file)
      .replace(/(^|\s)#.*/g, '')
      .split(/[\s"',[\]{}]+/)
    const paths = words
      .filter(mayBePath)
      .flatMap((word) => [workdir, dirname(file)].map((home) => resolve(home, word)))
    for (const path of new Set(paths)) {
      if (!path.startsWith(`${workdir}/`)) continue
      for (const source of filesUnder(path)) {
        await pace()
        if (++count > MOST_SOURCES)
          throw new Error(`${relative(workdir, file)} names more than ${MOST_SOURCES} of the project's files`)
        const isIncluded = source === path && /\.ya?ml$/.test(path)
        assertReadable(source, workdir, isIncluded ? LARGEST_FILE : Infinity)
        if (statIfThere(source)?.isFile()) sources.push(source)
      }
    }
  }
  return sources
}
