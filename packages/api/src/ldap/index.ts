// All that speaks to a directory. It is loaded on its first use.
import { randomUUID } from 'node:crypto'
import type { Claims, Directory } from '@exed/access'
import { ExedError } from '@exed/core'
import { PresenceFilter } from 'ldapts'
import { Connection, reasonOf, unlessAnswered } from './connection.js'
import { allOf, anyOf } from './entries.js'
import { type DirectoryFiles, filesOf } from './files.js'
import { groupsOf } from './groups.js'
import { admittedBy, entriesNamed, groupClaims, personalClaims } from './people.js'

/** Hears how far a sign-in has come, and stops it by throwing. */
export interface Watcher {
  /** Just before the password is tried. `matches` is the number of entries that have the name. */
  trying(person: (Claims & { sub: string }) | undefined, matches: number): Promise<void>
  accepted(): void
}

type Work<T> = (connection: Connection, bindAsServer: () => Promise<void>) => Promise<T>

/** The first server that answers. Each gets an equal share of the time that is left. */
async function connectTo(directory: Directory, { ca }: DirectoryFiles): Promise<Connection> {
  const { urls, timeout } = directory
  const began = performance.now()
  const secondsLeft = () => timeout - (performance.now() - began) / 1000
  const reasons: string[] = []
  for (const [at, url] of urls.entries()) {
    try {
      const connection = await Connection.open(directory, url, secondsLeft() / (urls.length - at), ca)
      connection.allow(secondsLeft())
      return connection
    } catch (error) {
      reasons.push(`${url}: ${reasonOf(error)}`)
    }
  }
  throw new Error(reasons.join('; '))
}

async function withConnection<T>(directory: Directory, work: Work<T>): Promise<T> {
  let opened: Connection | undefined
  try {
    const files = filesOf(directory)
    const connection = (opened = await connectTo(directory, files))
    const bindAsServer = async () => {
      if (directory.bind_dn && !(await connection.accepts(directory.bind_dn, files.password!)))
        throw new Error('it refuses bind_dn with the password in bind_password_file')
    }
    await bindAsServer()
    return await work(connection, bindAsServer)
  } catch (error) {
    if (ExedError.is(error)) throw error
    throw new ExedError(
      'issuer_unavailable',
      `the directory ${directory.name} cannot be used: ${reasonOf(error)}`,
    )
  } finally {
    opened?.close()
  }
}

/** Undefined if the name or the password is wrong, and a 503 if that cannot be told. */
export function authenticate(
  directory: Directory,
  { username, password }: { username: string; password: string },
  watcher: Watcher,
): Promise<Claims | undefined> {
  return withConnection(directory, async (connection, bindAsServer) => {
    const entries = await entriesNamed(connection, directory, username)
    const entry = entries.length === 1 ? entries[0] : undefined
    const person = entry && personalClaims(directory, entry)
    await watcher.trying(person, entries.length)
    if (!entry) {
      // So that an unknown name takes as many round trips as a wrong password.
      await connection
        .accepts(`cn=${randomUUID()},${directory.user_base}`, randomUUID())
        .catch(unlessAnswered)
      return undefined
    }
    if (!(await connection.accepts(entry.dn, password))) return undefined
    watcher.accepted()
    await bindAsServer()
    return { ...person, ...groupClaims(await groupsOf(connection, directory.group_base, entry)) }
  })
}

/** Does what a sign-in would at that one server, short of a person's password. */
export function examine(directory: Directory, url: string): Promise<void> {
  const { user_base, group_base, bind_dn } = directory
  return withConnection({ ...directory, urls: [url] }, async (connection) => {
    const anyone = anyOf(directory.user_attributes.map((attribute) => new PresenceFilter({ attribute })))
    const filter = allOf([anyone, ...admittedBy(directory)])
    const people = await connection.search(user_base, { filter, attributes: ['1.1'], sizeLimit: 1 })
    if (people.length === 0)
      throw new Error(`it shows nobody under ${user_base} who fits user_attributes and user_filter`)
    // With no account of EXEd's own, groups are read as the person.
    if (bind_dn) await connection.search(group_base, { scope: 'base', attributes: ['1.1'] })
  })
}
