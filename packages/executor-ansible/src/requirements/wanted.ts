import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { filesUnder, statIfThere, textOf } from '../project/fingerprint.js'
import { itemsOf, type Project } from '../project/project.js'

const CONVENTIONAL = ['', 'roles', 'collections'].flatMap((home) =>
  ['yml', 'yaml'].map((ending) => join(home, `requirements.${ending}`)),
)

/** What a project asks ansible-galaxy for. */
export interface Wanted {
  files: string[]
  /** The same for all projects and commits that would get the same. */
  digest: string
}

/** ansible-galaxy takes a file that asks for nothing as an error. */
const asksForNothing = (text: string) =>
  /^(\s|---|\.\.\.|\[\]|\{\}|(roles|collections):)*$/.test(text.replace(/#.*/g, ''))

export function wantedBy(project: Project): Wanted | undefined {
  const { workdir, playbooks, settings } = project
  if (/^(none|no|false|off)$/i.test(settings.requirements ?? '')) return undefined
  const files = settings.requirements
    ? itemsOf(settings.requirements).map((item) => project.path(item))
    : [...new Set([workdir, playbooks])]
        .flatMap((home) => CONVENTIONAL.map((name) => join(home, name)))
        .filter((file) => existsSync(file) && !asksForNothing(textOf(file)))
  if (files.length === 0) return undefined

  const galaxySettings = textOf(join(workdir, 'ansible.cfg')).match(/^\[galaxy.*(\n(?!\[).*)*/gm)
  // Another Ansible may be given other versions, and may come with some.
  const hash = createHash('sha256').update(
    JSON.stringify([settings.ansible_path, galaxySettings, files.map(textOf)]),
  )
  for (const source of files.flatMap((file) => localSources(file, workdir)))
    hash.update(`${relative(workdir, source)}\0`).update(readFileSync(source))
  return { files, digest: hash.digest('hex').slice(0, 24) }
}

/** The project's own archives, directories and further requirements that a file names, which may change while it does not. */
function localSources(file: string, workdir: string): string[] {
  const words = textOf(file)
    .replace(/(^|\s)#.*/g, '')
    .split(/[\s"',[\]{}]+/)
  const paths = words
    .filter((word) => /^[^/:][^:]*(\/[^:]*|\.(gz|tgz|tar|ya?ml))$/.test(word))
    .flatMap((word) => [workdir, dirname(file)].map((home) => resolve(home, word)))
  return [...new Set(paths)]
    .filter((path) => path.startsWith(`${workdir}/`))
    .flatMap((path) => filesUnder(path))
    .filter((path) => statIfThere(path)?.isFile())
}
