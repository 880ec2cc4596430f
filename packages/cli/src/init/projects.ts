import { dirname } from 'node:path'
import { DEFAULT_PROJECT } from '@exed/core'
import { isProduction, isRehearsal, type Survey } from '@exed/executor-ansible'

/** As with "-i ,". */
const NO_HOSTS = ','

export interface Planned {
  name: string
  sources: string[]
  fleet?: string
  /** What its user has to be told. */
  note?: string
}

const within = (inner: string, outer: string) => `${inner}/`.startsWith(`${outer}/`)
const overlap = (a: string[], b: string[]) =>
  a.some((one) => b.some((other) => within(one, other) || within(other, one)))

/** A project for each inventory, after the default one. */
export function planProjects({ inventories, configured }: Survey): Planned[] {
  const generic = inventories.filter(({ name }) => !name)
  const named: Planned[] = []
  for (const { name, sources } of inventories) {
    if (!name && (configured.length > 0 ? overlap(sources, configured) : sources === generic[0]!.sources))
      continue
    const stem =
      (name ?? sources[0]!)
        .toLowerCase()
        .replace(/[^\w.-]+/g, '-')
        .replace(/^\W+/, '')
        .slice(0, 60) || 'inventory'
    const isTaken = (candidate: string) =>
      [DEFAULT_PROJECT, ...named.map((other) => other.name)].includes(candidate)
    let unique = stem
    for (let count = 2; isTaken(unique); count++) unique = `${stem}-${count}`
    named.push({ name: unique, sources })
  }

  // A request that names no project must not reach production by a guess of ours.
  const rehearsal = named.find(({ name }) => isRehearsal(name))
  const covered = named.filter((project) => overlap(project.sources, configured)).map(({ name }) => name)
  // Such a repository picks its environment by a variable or a limit, which a caller of ours could leave out.
  const coversSeveral = covered.length > 1 && covered.some((name) => isRehearsal(name) || isProduction(name))
  const guess = coversSeveral ? rehearsal : (generic[0] ?? (named.length === 1 ? named[0] : rehearsal))
  const given = coversSeveral ? [] : configured.flatMap((source) => asAnsibleCanReadIt(source, inventories))
  const sources = given.length > 0 ? given : (guess?.sources ?? [NO_HOSTS])
  // The same hosts under two names have to share their locks.
  const twins = named.filter((project) => overlap(project.sources, sources))
  for (const twin of twins.slice(1)) twin.fleet = twins[0]!.name
  const production = twins.find(({ name }) => isProduction(name))
  const note = coversSeveral
    ? `ansible.cfg names ${covered.join(', ')} as one inventory; here each is a project, and default is ${rehearsal?.name ?? 'none of them'}`
    : production && `a request that names no project will reach ${production.name}`
  return [{ name: DEFAULT_PROJECT, sources, fleet: twins[0]?.name, note }, ...named]
}

/** A directory whose files were found one by one is named by those. */
function asAnsibleCanReadIt(source: string, inventories: Survey['inventories']): string[] {
  const files = inventories.flatMap(({ sources }) => sources).filter((file) => dirname(file) === source)
  return files.some((file) => file.endsWith('.ini')) ? files : [source]
}

const iniValue = (text: string) => (/\s[#;]|^['"]/.test(text) ? `'${text}'` : text)

export function sectionOf(
  { name, sources, fleet }: Planned,
  { workdir, playbooksDirectory, ansiblePath, asksFor }: Survey,
): string {
  const isDefault = name === DEFAULT_PROJECT
  const keys = {
    workdir: workdir === '.' ? undefined : workdir,
    playbooks: playbooksDirectory,
    inventory: sources.join(', '),
    fleet,
    ansible_path: ansiblePath,
  }
  const hints = ['sshkey', ...new Set([...asksFor, 'become', 'vault'].map((kind) => `${kind}_password_file`))]
  return [
    ...(isDefault ? ['# The project of requests that name none.', '[ansible]'] : [`[project.${name}]`]),
    ...Object.entries(keys).flatMap(([key, value]) => (value ? `${key} = ${iniValue(value)}` : [])),
    ...hints.map((key) => `# ${key} =`),
    '',
  ].join('\n')
}

export function describe({ name, sources, fleet }: Planned): string {
  const hosts = sources[0] === NO_HOSTS ? 'no hosts, since no inventory is a safe guess' : sources.join(', ')
  return `project ${name}: ${hosts}${fleet ? `; it shares its locks with ${fleet}` : ''}`
}
