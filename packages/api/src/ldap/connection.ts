// One connection to a directory, for one sign-in.
import { connect, isIP, type Socket } from 'node:net'
import { connect as connectTls, type ConnectionOptions } from 'node:tls'
import type { Directory } from '@exed/access'
import { isOnLoopback } from '@exed/config'
import { messageOf } from '@exed/core'
import { Client, type Entry, ResultCodeError, type SearchOptions } from 'ldapts'

/** Wrong, locked, disabled or with no password: constraintViolation, inappropriateAuthentication, invalidCredentials and unwillingToPerform. */
const REFUSALS = [19, 48, 49, 53]

/** Many servers give a code and no words. */
export const reasonOf = (error: unknown) =>
  error instanceof ResultCodeError
    ? `${error.name.replace(/Error$/, '')} (${error.message.replace(/\p{C}/gu, '').trim()})`
    : messageOf(error) || String((error as NodeJS.ErrnoException).code)

export class Connection {
  private readonly client: Client
  private readonly sockets: Socket[] = []
  private readonly tls: ConnectionOptions
  private readonly broken: Promise<never>
  private fail!: (error: Error) => void
  private timer?: NodeJS.Timeout

  private constructor(url: string, ca?: string) {
    const { hostname, port, protocol } = new URL(url)
    const host = hostname.replace(/^\[|\]$/g, '')
    const isTls = protocol === 'ldaps:'
    const address = { host, port: Number(port) || (isTls ? 636 : 389) }
    this.tls = { host, servername: isIP(host) ? undefined : host, ca, rejectUnauthorized: true }
    this.broken = new Promise((_resolve, reject) => (this.fail = reject))
    this.broken.catch(() => {})
    // Left alone, the library replaces a lost connection with one that has neither StartTLS nor a bind.
    const once = <T extends Socket>(open: () => T) => {
      if (this.sockets.length > 0) throw new Error('it closed the connection')
      return this.watch(open())
    }
    this.client = new Client({
      url,
      createConnection: () => once(() => connect(address)),
      createSecureConnection: () =>
        isTls
          ? once(() => connectTls({ ...this.tls, ...address }))
          : this.watch(connectTls({ ...this.tls, socket: this.sockets[0] })),
    })
  }

  /** It has answered, over TLS if that is due, within `seconds`. */
  static async open({ starttls }: Directory, url: string, seconds: number, ca?: string): Promise<Connection> {
    const connection = new Connection(url, ca)
    connection.allow(seconds)
    try {
      if (url.startsWith('ldap:') && (starttls ?? !isOnLoopback(url)))
        await connection.answer(connection.client.startTLS()).catch((error: unknown) => {
          throw new Error(`StartTLS failed: ${reasonOf(error)}`)
        })
      // A refusal is an answer too.
      else await connection.accepts('', '').catch(unlessAnswered)
      return connection
    } catch (error) {
      connection.close()
      throw error
    }
  }

  /** Sets the time for all that is still to be asked. */
  allow(seconds: number): void {
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.fail(new Error('it did not answer in time')), seconds * 1000)
  }

  /** Binds. Throws if the directory could not say. */
  async accepts(dn: string, password: string): Promise<boolean> {
    try {
      await this.answer(this.client.bind(dn, password))
      return true
    } catch (error) {
      if (error instanceof ResultCodeError && REFUSALS.includes(error.code)) return false
      throw error
    }
  }

  /** Referrals are not followed, since that would hand a password to a server that the config does not name. */
  async search(base: string, options: SearchOptions): Promise<Entry[]> {
    try {
      return (await this.answer(this.client.search(base, options))).searchEntries
    } catch (error) {
      throw new Error(`the search of ${base} failed: ${reasonOf(error)}`, { cause: error })
    }
  }

  close(): void {
    clearTimeout(this.timer)
    this.client.unbind().catch(() => {})
    setImmediate(() => {
      for (const socket of this.sockets) socket.on('error', () => {}).destroy()
    })
  }

  private answer<T>(asked: Promise<T>): Promise<T> {
    return Promise.race([asked, this.broken])
  }

  /** The library does not notice when a connection ends after StartTLS. */
  private watch<T extends Socket>(socket: T): T {
    this.sockets.push(socket)
    // Later, so that an error which says more comes first.
    return socket.once('close', () => setImmediate(() => this.fail(new Error('it closed the connection'))))
  }
}

export function unlessAnswered(error: unknown): void {
  if (!(error instanceof ResultCodeError)) throw error
}
