// Checks what a token or a grant is to be given, in whichever way that was asked for.
import { ExedError, messageOf, parseDuration, type Principal } from '@exed/core'
import { NAMES_SOMETHING, refuseFolded } from '@exed/core/targets'
import { checkRule } from './allow.js'

const LONGEST_LIFE = 100 * 365 * 86_400
/** Actors that are not tokens. */
const RESERVED_NAMES = new Set(['anonymous', 'exed'])

export type Rights = Omit<Principal, 'name'>

/** What the config has, that rights can name. */
export type Known = Record<'projects' | 'credentials', { name: string }[]>

const refusal = (why: string) => new ExedError('bad_parameter', why)
const items = (lists?: string[]) => lists?.flatMap((list) => list.split(',').map((item) => item.trim()))

/** An error starts with the name of the field, after `prefix`. */
export function readRights(given: Rights, known: Known, prefix = ''): Rights {
  const { role, hosts, needs_approval } = given
  if (hosts !== undefined && !NAMES_SOMETHING.test(hosts)) throw refusal(`${prefix}hosts needs a pattern`)
  refuseFolded(hosts ?? '', `${prefix}hosts`)
  const allow = items(given.allow)
  try {
    allow?.forEach(checkRule)
  } catch (error) {
    throw refusal(`${prefix}allow: ${messageOf(error)}`)
  }
  const projects = readNames(`${prefix}projects`, given.projects, known.projects)
  const credentials = readNames(`${prefix}credentials`, given.credentials, known.credentials)
  const pools = readPools(given, prefix)
  return {
    role,
    hosts,
    allow,
    projects,
    needs_approval,
    ...(credentials && { credentials }),
    ...(pools && { pools }),
  }
}

function readNames(field: string, given: string[] | undefined, known: { name: string }[]) {
  const [names, choices] = [items(given)?.map((name) => name.toLowerCase()), known.map(({ name }) => name)]
  const unknown = names?.length === 0 ? '' : names?.find((name) => !choices.includes(name))
  if (unknown === undefined) return names && [...new Set(names)]
  const expected = choices.length > 0 ? `expected some of ${choices.join(', ')}` : 'the config has none'
  throw refusal(`${field}: ${expected}, got "${unknown}"`)
}

function readPools(
  { role, pools: given, hosts, allow, credentials, needs_approval }: Rights,
  prefix: string,
) {
  if (role !== 'worker') {
    if (given) throw refusal(`${prefix}pools is only for the role worker`)
    return undefined
  }
  if (hosts !== undefined || allow || credentials || needs_approval)
    throw refusal(`a worker is confined by ${prefix}pools and ${prefix}projects, and by nothing else`)
  const pools = given && [...new Set(items(given))]
  if (pools && (pools.length === 0 || !pools.every((pool) => /^\w[\w.-]{0,63}$/.test(pool))))
    throw refusal(`${prefix}pools needs names of letters, digits, ".", "_" and "-"`)
  return pools
}

export function checkTokenName(name: string): void {
  if (!/^\w[\w.-]{0,63}$/.test(name) || RESERVED_NAMES.has(name))
    throw refusal(
      'a token\'s name is up to 64 letters, digits, ".", "_" and "-", and not "anonymous" or "exed"',
    )
}

/** In seconds. */
export function readLife(expires: string | undefined, prefix = ''): number | undefined {
  const life = expires === undefined ? undefined : (parseDuration(expires) ?? 0)
  if (life === 0 || life! > LONGEST_LIFE)
    throw refusal(`${prefix}expires needs a time such as 12h or 90d, got "${expires}"`)
  return life
}
