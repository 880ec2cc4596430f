import { CONTROLLER, type Inventory, type Newcomers, patternParts, type Run } from '@exed/core'
import { patternFor, PLAIN_NAME } from '@exed/core/targets'

const LONGEST_ARGUMENT = 8000

/** Which hosts ansible-playbook may work on: those of a pattern, those with these names, or with neither, any. */
export interface Limit {
  pattern?: string
  names?: readonly string[]
  /** Whether it could select inventory hosts that are not the job's, which the callback then keeps out. */
  fenced?: boolean
}

/** `limit` takes the place of one that names hosts: each name, with its pattern. */
export type OnRefresh = (hosts: string[]) => Promise<Newcomers & { limit?: string[][] }>

/** The limit that the caller would have typed, where that selects the job's hosts. */
export async function limitOf({ hosts, reach = {} }: Run, inventory: Inventory): Promise<Limit> {
  if (reach.whole) return { fenced: true }
  const listed = hosts.filter((host) => !(reach.controller && host === CONTROLLER))
  if (listed.length === 0) {
    // Ansible refuses a limit that leaves no inventory host, so it is given one that it will not get.
    const decoy = (await inventory.match('all')).slice(0, 1)
    return { names: [CONTROLLER, ...decoy], fenced: true }
  }
  const { patterns = [] } = reach
  const pattern = (patterns.length === 1 ? patterns : patterns.flatMap(patternParts)).join()
  // "@" names a file, and a playbook that reads ansible_limit would have a template evaluated.
  if (pattern && pattern.length <= LONGEST_ARGUMENT && !/[@{}]/.test(pattern)) {
    const selected = new Set(await inventory.match(pattern))
    if (listed.every((host) => selected.has(host))) return { pattern, fenced: true }
  }
  return { names: hosts }
}

/** The value of --limit, which playbooks see as ansible_limit. `asFile` stores a text and returns its path. */
export function limitArgument(
  { pattern, names }: Limit,
  asFile: (text: string) => string,
): string | undefined {
  if (!names) return pattern
  if (names.join().length <= LONGEST_ARGUMENT && names.every((name) => PLAIN_NAME.test(name)))
    return names.join()
  // A line of the file is not split, but it is trimmed, and its first character can have a meaning.
  return `@${asFile(names.map((name) => (/^[\s!&~@]|\s$/.test(name) ? patternFor(name) : name)).join('\n'))}`
}

/** The answer to a playbook that has read the inventory again, and found these other hosts in it. */
export function widening({ admit }: Run, { names }: Limit): OnRefresh | undefined {
  if (!admit) return undefined
  const limit = names && [...names]
  return async (hosts) => {
    const answer = await admit(hosts)
    limit?.push(...answer.admitted)
    return {
      ...answer,
      limit: answer.admitted.length > 0 ? limit?.map((host) => [host, patternFor(host)]) : undefined,
    }
  }
}
