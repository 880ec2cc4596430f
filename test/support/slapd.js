// A real OpenLDAP on loopback, with a certificate of its own.
import { existsSync, mkdirSync } from 'node:fs'
import { accepts, freePort, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { selfSigned } from './certificate.js'

export const ROOT = 'dc=example,dc=com'
export const PEOPLE = `ou=people,${ROOT}`
export const GROUPS = `ou=groups,${ROOT}`
export const READER_PASSWORD = 'the reader’s secret '
export const passwordOf = (name) => `pass wörd of ${name}`

const entry = (dn, attributes) =>
  Object.entries({ dn, ...attributes })
    .flatMap(([name, values]) =>
      [values].flat().map((value) => `${name}:: ${Buffer.from(value).toString('base64')}\n`),
    )
    .join('')

const person = (uid, more = {}, dn = `uid=${uid},${PEOPLE}`) =>
  entry(dn, {
    objectClass: ['inetOrgPerson', 'extensibleObject'],
    uid,
    cn: uid,
    sn: uid,
    userPassword: passwordOf(uid),
    ...more,
  })
const group = (cn, member, base = GROUPS) =>
  entry(`cn=${cn},${base}`, { objectClass: 'groupOfNames', cn, member })
const unit = (ou) => entry(`ou=${ou},${ROOT}`, { objectClass: 'organizationalUnit', ou })
const account = (cn) =>
  entry(`cn=${cn},${ROOT}`, { objectClass: 'person', cn, sn: cn, userPassword: READER_PASSWORD })
const people = (...names) => names.map((name) => `uid=${name},${PEOPLE}`)
const sid = (last) => Buffer.from([1, 2, 0, 0, 0, 0, 0, 5, 21, 0, 0, 0, last % 256, last >> 8, 0, 0])
const WINDOWS = `cn=Doe\\, Wendy (IT),${PEOPLE}`

const ENTRIES = [
  entry(ROOT, { objectClass: 'domain', dc: 'example' }),
  ...['people', 'groups', 'other'].map(unit),
  ...['reader', 'limited'].map(account),
  person('ann', { uid: ['ann', 'asmith'], mail: 'Ann@Example.com' }),
  ...['bob', 'dev', 'guest', 'una', 'pat', 'odd*(one)'].map((uid) => person(uid)),
  person('gil', { gidNumber: '500' }),
  person('meg', { memberOf: `cn=unlisted,${GROUPS}` }),
  ...['one', 'two'].map((cn) => person('twin', { cn }, `cn=${cn},${PEOPLE}`)),
  entry(WINDOWS, {
    objectClass: ['person', 'extensibleObject'],
    cn: 'Doe, Wendy (IT)',
    sn: 'Doe',
    userPassword: passwordOf('wendy'),
    sAMAccountName: 'WDoe',
    userPrincipalName: 'wendy@corp.example.com',
    objectGUID: Buffer.from('00ff102030405060708090a0b0c0d0e0', 'hex'),
    objectSid: sid(1105),
    primaryGroupID: '513',
  }),
  entry(`ou=branch,${PEOPLE}`, {
    objectClass: ['referral', 'extensibleObject'],
    ou: 'branch',
    ref: `ldap://127.0.0.1:1/ou=branch,${PEOPLE}`,
  }),
  group('Ops', people('ann', 'bob')),
  // A circle, by which dev is in all three.
  group('backend', [...people('dev'), `cn=engineers,${GROUPS}`]),
  group('developers', `cn=backend,${GROUPS}`),
  group('engineers', `cn=developers,${GROUPS}`),
  group('staff', [`cn=unlisted,${GROUPS}`, `cn=Domain Users,${GROUPS}`]),
  group('windows', WINDOWS),
  group('ops', people('guest'), `ou=other,${ROOT}`),
  entry(`cn=unique,${GROUPS}`, {
    objectClass: 'groupOfUniqueNames',
    cn: 'unique',
    uniqueMember: people('una'),
  }),
  entry(`cn=unix,${GROUPS}`, { objectClass: 'posixGroup', cn: 'unix', gidNumber: '500', memberUid: 'pat' }),
  entry(`cn=Domain Users,${GROUPS}`, { objectClass: 'group', cn: 'Domain Users', objectSid: sid(513) }),
  ...['a', 'b', 'c'].map((name) => group(`club-${name}`, people('bob'))),
]

/** What EXEd reads of Active Directory's schema. */
const WINDOWS_SCHEMA = [
  ['1.4.221', 'sAMAccountName', 'caseIgnoreMatch', 15],
  ['1.4.656', 'userPrincipalName', 'caseIgnoreMatch', 15],
  ['1.4.2', 'objectGUID', 'octetStringMatch', 40],
  ['1.4.146', 'objectSid', 'octetStringMatch', 40],
  ['1.4.98', 'primaryGroupID', 'integerMatch', 27],
  ['1.2.102', 'memberOf', 'distinguishedNameMatch', 12],
].map(
  ([oid, name, rule, syntax]) =>
    `attributetype ( 1.2.840.113556.${oid} NAME '${name}' EQUALITY ${rule} SYNTAX 1.3.6.1.4.1.1466.115.121.1.${syntax} )`,
)

/** `conf` is a section [ldap.NAME] for it. */
export async function startSlapd(fleet) {
  const { cert, key } = await selfSigned(fleet, 'slapd')
  const schemas = ['/etc/ldap/schema', '/etc/openldap/schema'].find((path) => existsSync(path))
  mkdirSync(fleet.path('slapd'))
  const settings = fleet.write(
    'slapd.conf',
    [
      ...['core', 'cosine', 'inetorgperson', 'nis'].map((name) => `include ${schemas}/${name}.schema`),
      ...WINDOWS_SCHEMA,
      "objectclass ( 1.2.840.113556.1.5.8 NAME 'group' SUP top STRUCTURAL MAY ( cn $ member $ objectSid ) )",
      ...(existsSync('/usr/lib/ldap') ? ['modulepath /usr/lib/ldap', 'moduleload back_mdb'] : []),
      `TLSCertificateFile ${cert}`,
      `TLSCertificateKeyFile ${key}`,
      // As Active Directory does, it says yes to a name with no password.
      'allow bind_anon_dn',
      'database mdb',
      `suffix ${ROOT}`,
      `directory ${fleet.path('slapd')}`,
      `limits dn.exact="cn=limited,${ROOT}" size=2`,
      'access to attrs=userPassword by * auth',
      `access to dn.subtree="${GROUPS}" by users read`,
      'access to * by * read',
      '',
    ].join('\n'),
  )
  await mustRun(['slapadd', '-q', '-f', settings, '-l', fleet.write('entries.ldif', ENTRIES.join('\n'))])
  const ports = { plain: await freePort(), tls: await freePort() }
  const [plain, tls] = [`ldap://127.0.0.1:${ports.plain}`, `ldaps://127.0.0.1:${ports.tls}`]
  const child = fleet.spawn(['slapd', '-d', 'stats', '-f', settings, '-h', `${plain} ${tls}`])
  await waitFor('slapd', () => child.stderr.includes('slapd starting'))
  await waitFor('its port', () => accepts(ports.tls))
  const conf = {
    url: tls,
    ca_file: cert,
    bind_dn: `cn=reader,${ROOT}`,
    bind_password_file: fleet.write('reader-password', `${READER_PASSWORD}\n`, 0o600),
    user_base: PEOPLE,
  }
  return { child, conf, plain, ports }
}
