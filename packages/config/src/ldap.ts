import { type Directory, type Grant, plainDn } from '@exed/access'
import { type Setting, setting } from '@exed/core'
import { suggestion } from '@exed/validation'
import { path, shaped } from './sections.js'
import type { ConfigSource } from './source.js'
import { isOnLoopback, namedSections } from './webhooks.js'

const CLAIMS = ['groups', 'dn', 'mail', 'username']

const words = (expected: string, each: (word: string) => boolean, fallback: string[]): Setting<string[]> => ({
  expected,
  parse(text) {
    const all = text.split(/[\s,]+/).filter(Boolean)
    return all.length > 0 && all.every(each) ? all : undefined
  },
  fallback,
})

const base = shaped(/^[a-z][\w-]*\s*=\s*\S/i, 'a DN, such as ou=people,dc=example,dc=com')

export const DIRECTORY_SETTINGS = {
  url: {
    ...words(
      'ldaps://HOST or ldap://HOST, with nothing after the port',
      (word) => /^ldaps?:\/\/[^/?#@]+\/?$/i.test(word) && URL.canParse(word),
      [],
    ),
    secret: true,
  },
  starttls: { ...setting.boolean(true), fallback: undefined as boolean | undefined },
  ca_file: path(undefined),
  bind_dn: setting.text(),
  bind_password_file: path(undefined),
  user_base: base,
  user_attributes: words('names of attributes', (word) => /^[a-z][a-z\d-]*$/i.test(word), [
    'sAMAccountName',
    'uid',
    'userPrincipalName',
  ]),
  // Other products put the name into the filter, where here such a mark would match nobody.
  user_filter: shaped(
    /^(?!.*(%s|%\(user\)|\{\w+\}))\(.+\)$/,
    'a filter in brackets, such as (objectClass=person), with no place for the name: that is user_attributes',
  ),
  group_base: base,
  timeout: setting.duration(10, 1, 50),
}

/** The "dc=" parts at its end, or else its last part. */
function rootOf(dn: string): string {
  const plain = plainDn(dn)
  return /(?<=^|,)dc=[^,]+(,dc=[^,]+)*$/.exec(plain)?.[0] ?? plain.split(',').at(-1)!
}

export function readDirectories(source: ConfigSource): Directory[] {
  return namedSections(source, 'ldap').map(({ section, name, problem }) => {
    const { url, user_base, group_base, ...values } = source.section(section, DIRECTORY_SETTINGS)
    // A warning would not do: with user_filter or group_base misspelt, more people would get in.
    const stray = source
      .lines(section)
      .find(({ key }) => !Object.hasOwn(DIRECTORY_SETTINGS, key.toLowerCase()))
    if (stray)
      throw problem(
        `line ${stray.line}: unknown key "${stray.key}"${suggestion(stray.key, Object.keys(DIRECTORY_SETTINGS))}`,
      )
    if (source.sectionNames().includes(`oidc.${name}`))
      throw problem(`[oidc.${name}] has that name too, and a grant could not tell them apart`)
    if (url.length === 0 || !user_base) throw problem('expected both url and user_base')
    if (!values.bind_dn !== !values.bind_password_file)
      throw problem('expected both bind_dn and bind_password_file, or neither to search anonymously')
    const urls = url.map((one) => one.toLowerCase().replace(/\/$/, ''))
    if (values.starttls === false && urls.some((one) => one.startsWith('ldap:') && !isOnLoopback(one)))
      throw problem('passwords would cross the network in clear; starttls = false is taken on loopback only')
    return {
      ...values,
      name,
      urls,
      starttls: values.starttls ?? (values.ca_file ? true : undefined),
      user_base,
      group_base: group_base ?? rootOf(user_base),
      issuer: urls[0]!,
      name_claim: 'username',
      grants: [],
    }
  })
}

/** A directory ignores letter case, so its claims and these patterns are both in lower case. */
export function directoryCondition(
  [written, pattern]: Grant['conditions'][number],
  problem: (what: string) => Error,
): Grant['conditions'][number] {
  const claim = written.toLowerCase()
  if (!CLAIMS.includes(claim))
    throw problem(`a directory has no claim "${written}"; expected one of ${CLAIMS.join(', ')}`)
  if (claim === 'dn') return [claim, plainDn(pattern)]
  // Kept apart, so that no group's name can pass for another's DN.
  if (claim === 'groups' && pattern.includes('=')) return ['group_dns', plainDn(pattern)]
  return [claim, pattern.toLowerCase()]
}
