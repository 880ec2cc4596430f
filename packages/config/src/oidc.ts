import { type Grant, type Known, type Provider, readRights, ROLES } from '@exed/access'
import { messageOf, type Setting, setting } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { suggestion } from '@exed/validation'
import { path } from './sections.js'
import type { ConfigSource } from './source.js'
import { namedSections } from './webhooks.js'

export const plainIssuer = (text: string) => text.replace(/\/$/, '')

const issuer: Setting<string | undefined> = {
  expected: 'an https URL, or an http URL on loopback',
  parse: (text) =>
    /^(https:\/\/[^\s?#@]+|http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/[^\s?#]*)?)$/.test(text) &&
    URL.canParse(text)
      ? text
      : undefined,
  fallback: undefined,
}

const PROVIDER_SETTINGS = {
  issuer,
  client_id: setting.text(),
  client_secret_file: path(undefined),
  client_auth: { ...setting.choice(['basic', 'post'], 'basic'), fallback: undefined },
  audience: setting.text(''),
  scopes: setting.text(),
  name_claim: setting.text(),
}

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

/** There anyone can have a repository, and a branch of any name in it. */
const GITLAB = 'https://gitlab.com'
const PUBLIC_ISSUERS = ['https://token.actions.githubusercontent.com', GITLAB]

function namesAnOwner([claim, pattern]: Grant['conditions'][number]): boolean {
  if (claim === 'sub') return /^\w+:[^*/]+\//.test(pattern)
  return (
    /^(repository(_owner)?(_id)?|(project|namespace)_(id|path)|workflow_ref)$/.test(claim) &&
    /^[^*/]+(\/|$)/.test(pattern)
  )
}

/** Of the claims of someone who signs in at gitlab.com, those that a stranger cannot choose. */
function namesPeople({ audience }: Provider, [claim, pattern]: Grant['conditions'][number]): boolean {
  if (claim === 'sub') return /^\d+$/.test(pattern)
  if (claim === 'email') return /@[^*@]+$/.test(pattern)
  if (claim === 'preferred_username' || claim === 'nickname') return !pattern.includes('*')
  // A pipeline's JWT has this one too, for whoever has set it off, in anyone's project.
  if (claim === 'groups_direct' && audience.length > 0) return false
  return (
    /^(groups(_direct)?|https:\/\/gitlab\.org\/claims\/groups\/\w+)$/.test(claim) &&
    /^[^*/]+(\/|$)/.test(pattern)
  )
}

/** What a grant at a public issuer has yet to name. */
function lackOf(provider: Provider, conditions: Grant['conditions']): string | undefined {
  if (!PUBLIC_ISSUERS.includes(provider.issuer) || conditions.some(namesAnOwner)) return undefined
  if (provider.issuer !== GITLAB || !provider.client_id) return 'your repository, project or owner'
  if (conditions.some((condition) => namesPeople(provider, condition))) return undefined
  return 'your group or a person, as claim.groups and claim.sub do'
}

export function readProviders(source: ConfigSource, known: Known): Provider[] {
  // Its callers would fall through to a later grant, which may give them more.
  const misspelt = source
    .sectionNames()
    .find((section) => /^grants?(?!\.)\b/.test(section) || section.startsWith('grants.'))
  if (misspelt && source.sectionNames().some((section) => section.startsWith('oidc.')))
    throw new StartupError(`${source.file}: [${misspelt}]: expected [grant.NAME]`)
  const providers = namedSections(source, 'oidc').map(({ section, name, problem }): Provider => {
    const values = source.section(section, PROVIDER_SETTINGS)
    const audience = values.audience.split(/[\s,]+/).filter(Boolean)
    if (!values.issuer) throw problem('expected an issuer')
    if (!values.client_id && audience.length === 0)
      throw problem('expected a client_id for signing in, an audience for bearer JWTs, or both')
    return {
      ...values,
      name,
      issuer: plainIssuer(values.issuer),
      writtenIssuer: values.issuer,
      audience,
      grants: [],
    }
  })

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
    if (!provider) throw problem(`expected a provider that has an [oidc.NAME], got "${wanted}"`)
    if (!role) throw problem('expected a role')
    const conditions = conditionsOf(source, section, problem)
    const lack = lackOf(provider, conditions)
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
  return providers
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
