import { type Directory, type Grant, type Known, type Provider, readRights, ROLES } from '@exed/access'
import { messageOf, setting } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { suggestion } from '@exed/validation'
import { directoryCondition } from './ldap.js'
import { lackOf } from './oidc.js'
import type { ConfigSource } from './source.js'
import { namedSections } from './webhooks.js'

const GRANT_SETTINGS = {
  provider: setting.text(''),
  role: { ...setting.choice(ROLES, 'viewer'), fallback: undefined },
  hosts: setting.text(),
  allow: setting.text(),
  projects: setting.text(),
  credentials: setting.text(),
  needs_approval: setting.boolean(false),
}

/** An issuer sets these alike for all its users, or lets each of them choose. */
const SAME_FOR_ALL = ['iss', 'aud']

/** Gives each provider its grants. */
export function readGrants(source: ConfigSource, providers: (Provider | Directory)[], known: Known): void {
  // Its callers would fall through to a later grant, which may give them more.
  const misspelt = source
    .sectionNames()
    .find((section) => /^grants?(?!\.)\b/.test(section) || section.startsWith('grants.'))
  if (misspelt && providers.length > 0)
    throw new StartupError(`${source.file}: [${misspelt}]: expected [grant.NAME]`)
  for (const { section, problem } of namedSections(source, 'grant')) {
    const {
      provider: wanted,
      role,
      allow,
      projects: own,
      credentials,
      ...rest
    } = source.section(section, GRANT_SETTINGS)
    const provider = providers.find(({ name }) => name === wanted.toLowerCase())
    if (!provider)
      throw problem(`expected a provider that has an [oidc.NAME] or [ldap.NAME], got "${wanted}"`)
    if (!role) throw problem('expected a role')
    const isDirectory = 'urls' in provider
    const conditions = conditionsOf(source, section, problem).map((condition) =>
      isDirectory ? directoryCondition(condition, problem) : condition,
    )
    const lack = !isDirectory && lackOf(provider, conditions)
    if (lack)
      throw problem(`expected a claim that names ${lack}, since ${provider.issuer} signs for everyone`)
    try {
      const given = {
        ...rest,
        role,
        allow: allow === undefined ? allow : [allow],
        projects: own === undefined ? own : [own],
        credentials: credentials === undefined ? credentials : [credentials],
      }
      provider.grants.push({ conditions, rights: readRights(given, known) })
    } catch (error) {
      throw problem(messageOf(error))
    }
  }
}

/** A warning would not do for any of these: a limit that is misspelt or empty would be no limit. */
function conditionsOf(
  source: ConfigSource,
  section: string,
  problem: (what: string) => Error,
): Grant['conditions'] {
  const conditions = source.lines(section).flatMap(({ key, text, line }): Grant['conditions'] => {
    const claim = /^claim\.(.+)$/i.exec(key)?.[1]
    if (!claim && !Object.hasOwn(GRANT_SETTINGS, key.toLowerCase()))
      throw problem(`line ${line}: unknown key "${key}"${suggestion(key, Object.keys(GRANT_SETTINGS))}`)
    if (text === '') throw problem(`line ${line}: ${key} has no value`)
    return claim ? [[claim, text]] : []
  })
  if (conditions.every(([claim, pattern]) => SAME_FOR_ALL.includes(claim) || /^\*+$/.test(pattern)))
    throw problem('expected a claim.NAME that tells who it is for, since a public issuer signs for everyone')
  return conditions
}
