import type { Grant, Provider } from '@exed/access'
import { type Setting, setting } from '@exed/core'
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
export function lackOf(provider: Provider, conditions: Grant['conditions']): string | undefined {
  if (!PUBLIC_ISSUERS.includes(provider.issuer) || conditions.some(namesAnOwner)) return undefined
  if (provider.issuer !== GITLAB || !provider.client_id) return 'your repository, project or owner'
  if (conditions.some((condition) => namesPeople(provider, condition))) return undefined
  return 'your group or a person, as claim.groups and claim.sub do'
}

export function readProviders(source: ConfigSource): Provider[] {
  return namedSections(source, 'oidc').map(({ section, name, problem }): Provider => {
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
}
