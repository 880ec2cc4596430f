// Whose member someone is. One search for each level of nesting works on every server, Active Directory too.
import { plainDn } from '@exed/access'
import type { Entry, Filter } from 'ldapts'
import type { Connection } from './connection.js'
import { allOf, anyOf, bytesOf, equal, textsOf } from './entries.js'

const CLASSES = ['group', 'groupOfNames', 'groupOfUniqueNames', 'groupOfMembers', 'posixGroup']
const TERMS_A_SEARCH = 100
/** What is needed of a person's entry. */
export const MEMBERSHIP = ['memberOf', 'uid', 'gidNumber', 'objectSid', 'primaryGroupID']

const listing = (dn: string) => [equal('member', dn), equal('uniqueMember', dn)]

/** Active Directory lists nobody in their primary group. Its SID is the person's, with another last number. */
function primaryGroupOf(person: Entry): Filter[] {
  const [sid, [number]] = [bytesOf(person, 'objectSid'), textsOf(person, 'primaryGroupID')]
  if (!sid || !number) return []
  const group = Buffer.from(sid)
  group.writeUInt32LE(Number(number), group.length - 4)
  return [equal('objectSid', group)]
}

const posixGroupsOf = (person: Entry) => [
  ...textsOf(person, 'uid').map((uid) => equal('memberUid', uid)),
  ...textsOf(person, 'gidNumber').map((gid) =>
    allOf([equal('objectClass', 'posixGroup'), equal('gidNumber', gid)]),
  ),
]

/** Their plain DNs. A list that the server cuts short throws, since a missing group could lead to another grant. */
export async function groupsOf(connection: Connection, base: string, person: Entry): Promise<string[]> {
  const found = new Set<string>()
  const suffix = `,${plainDn(base)}`
  const terms: Filter[] = [...listing(person.dn), ...primaryGroupOf(person), ...posixGroupsOf(person)]

  function note(dn: string): void {
    const plain = plainDn(dn)
    // Groups may contain each other.
    if (found.has(plain) || !`,${plain}`.endsWith(suffix)) return
    found.add(plain)
    terms.push(...listing(dn))
  }

  textsOf(person, 'memberOf').forEach(note)
  const isGroup = anyOf(CLASSES.map((name) => equal('objectClass', name)))
  while (terms.length > 0) {
    const groups = await connection.search(base, {
      filter: allOf([isGroup, anyOf(terms.splice(0, TERMS_A_SEARCH))]),
      attributes: ['memberOf'],
      paged: { pageSize: 500 },
    })
    for (const group of groups) [group.dn, ...textsOf(group, 'memberOf')].forEach(note)
  }
  return [...found].toSorted()
}
