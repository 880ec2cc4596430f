// EXEd's patterns, which are Ansible's, for an executor that has an inventory of its own.
import { ExedError, messageOf } from '../errors.js'
import { globToRegExp } from '../glob.js'
import { patternParts } from '../patterns.js'

export interface HostSource {
  hosts: readonly string[]
  /** The names of its groups, without "all". */
  groups: readonly string[]
  /** Asked only of groups that a pattern selects. */
  membersOf(group: string): Promise<readonly string[]>
}

const SUBSCRIPT = /^(.+)\[(?:(-?\d+)|(\d+)[:-](\d*))\]$/
/** For all the parts of a pattern together. */
const MATCH_MS = 1000
/** For as many names as are tried at once. */
const BATCH = { names: 500, ms: 100 }
// In a variable, so that a bundle for browsers does not look for it.
const TIMING: string = '../timing.js'

type Timing = typeof import('../timing.js')
type Search = HostSource & { timing: Timing; pace(): unknown; spentMs: number }

/** The hosts that a pattern selects: names, groups, globs, `~regex` and subscripts, with `&` and `!`. */
export async function matchHosts(pattern: string, given: HostSource): Promise<string[]> {
  if (pattern === 'all') return [...given.hosts]
  const { hosts, groups } = given
  const timing = (await import(TIMING)) as Timing
  const membersOf = (group: string) => given.membersOf(group)
  const source = { hosts, groups, membersOf, timing, pace: timing.pacer(), spentMs: 0 }
  const known = new Set(source.hosts)
  if (known.has(pattern)) return [pattern]
  const parts = patternParts(pattern)
  const adding = parts.filter((part) => !/^[!&]/.test(part))
  const selected = new Set<string>()
  for (const part of adding.length > 0 ? adding : ['all'])
    for (const host of known.has(part) ? [part] : await matchPart(part, source)) selected.add(host)
  for (const part of parts.filter((text) => /^[!&]./.test(text))) {
    const named = new Set(await matchPart(part.slice(1), source))
    for (const host of selected) if (named.has(host) === part.startsWith('!')) selected.delete(host)
  }
  return [...selected]
}

async function matchPart(part: string, source: Search): Promise<string[]> {
  await source.pace()
  const [, name = part, index, from, to] = (part.startsWith('~') ? null : SUBSCRIPT.exec(part)) ?? []
  const groups = await named(name, ['all', ...source.groups], source)
  const hosts: (readonly string[])[] = []
  for (const group of groups) hosts.push(group === 'all' ? source.hosts : await source.membersOf(group))
  // A plain name that is a group's is not also taken for a host's.
  if (groups.length === 0 || /^~|[.?*[]/.test(name)) hosts.push(await named(name, source.hosts, source))
  const all = hosts.flat()
  if (index !== undefined) return all.slice(Number(index)).slice(0, Number(index) < -all.length ? 0 : 1)
  return from === undefined ? all : all.slice(Number(from), to ? Number(to) + 1 : undefined)
}

async function named(pattern: string, names: readonly string[], search: Search): Promise<string[]> {
  if (!/^~|[?*[]/.test(pattern)) return names.filter((name) => name === pattern)
  const { cpuMs, ownTurn, TooSlow, withinTime } = search.timing
  try {
    const [, flags = '', regex] = /^~(?:\(\?(i)\))?(.*)$/s.exec(pattern) ?? []
    const wanted = withinTime(BATCH.ms, () =>
      regex === undefined ? globToRegExp(pattern) : new RegExp(regex, `y${flags}`),
    )
    const found: string[] = []
    // Callers write these, and one can take for ever.
    for (let at = 0; at < names.length; at += BATCH.names) {
      await ownTurn()
      const [batch, before] = [names.slice(at, at + BATCH.names), cpuMs()]
      found.push(...withinTime(BATCH.ms, () => batch.filter((name) => name.search(wanted) === 0)))
      search.spentMs += cpuMs() - before
      if (search.spentMs > MATCH_MS) throw new TooSlow(MATCH_MS)
    }
    return found
  } catch (error) {
    const why = error instanceof TooSlow ? `matching it ${error.message}` : messageOf(error)
    throw new ExedError(
      'bad_parameter',
      `the pattern ${JSON.stringify(pattern.slice(0, 200))} is not usable: ${why}`,
    )
  }
}
