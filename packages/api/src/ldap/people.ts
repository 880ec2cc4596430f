// From a typed name to an entry, and from that to claims.
import { type Claims, type Directory, plainDn, unescapeDn } from '@exed/access'
import { messageOf } from '@exed/core'
import { type Entry, type Filter, FilterParser } from 'ldapts'
import type { Connection } from './connection.js'
import { allOf, anyOf, bytesOf, equal, textsOf } from './entries.js'
import { MEMBERSHIP } from './groups.js'

/** Of OpenLDAP and others, and of 389 Directory Server. Like Active Directory's objectGUID, they outlast a rename. */
const LASTING_IDS = ['entryUUID', 'nsUniqueId']

export function admittedBy({ user_filter }: Directory): Filter[] {
  try {
    return user_filter ? [FilterParser.parseString(user_filter)] : []
  } catch (error) {
    throw new Error(`user_filter: ${messageOf(error)}`, { cause: error })
  }
}

/** At most two, which is one too many. */
export function entriesNamed(connection: Connection, directory: Directory, name: string): Promise<Entry[]> {
  const { user_base, user_attributes } = directory
  const named = user_attributes.map((attribute) =>
    // Windows has people type DOMAIN\name.
    equal(attribute, /^samaccountname$/i.test(attribute) ? name.replace(/^[\w.-]+\\(?=.)/, '') : name),
  )
  return connection.search(user_base, {
    filter: allOf([anyOf(named), ...admittedBy(directory)]),
    attributes: [...user_attributes, ...LASTING_IDS, ...MEMBERSHIP, 'objectGUID', 'mail'],
    explicitBufferAttributes: ['objectGUID', 'objectSid'],
    sizeLimit: 2,
  })
}

/** All of it comes from the entry and none from what was typed, so that one person is one identity. */
export function personalClaims({ user_attributes }: Directory, entry: Entry): Claims & { sub: string } {
  const dn = plainDn(entry.dn)
  const lower = (attribute: string) => textsOf(entry, attribute).map((text) => text.toLowerCase())
  return {
    sub: bytesOf(entry, 'objectGUID')?.toString('hex') ?? LASTING_IDS.flatMap(lower)[0] ?? dn,
    username: user_attributes.flatMap(lower)[0] ?? dn,
    dn,
    mail: lower('mail'),
  }
}

/** A group's name is the value in the first part of its DN, which unlike its cn cannot have a second value. */
export const groupClaims = (dns: string[]): Claims => ({
  groups: [...new Set(dns.map((dn) => unescapeDn(/=([^,+]*)/.exec(dn)?.[1] ?? dn)))],
  group_dns: dns,
})
