import type { SessionView } from '@exed/core'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import { unlessDamaged } from '../redis/replies.js'

export interface Session extends SessionView {
  sha256: string
  /** What its issuer said. Its rights follow from these and the config, anew for each request. */
  claims: Record<string, unknown>
}

/** Who is signed in, and the sign-ins that are under way. */
export class Sessions {
  constructor(private readonly connection: Connection) {}

  async add(session: Session): Promise<void> {
    await this.connection.script('identity/session', [
      session.id,
      JSON.stringify(session),
      session.expires_at * 1000,
    ])
  }

  async get(id: string): Promise<Session | undefined> {
    const stored = await this.connection.use((redis) => redis.get(key.session(id)))
    return stored ? unlessDamaged(() => JSON.parse(stored) as Session) : undefined
  }

  async all(): Promise<Session[]> {
    const ids = await this.connection.use((redis) => redis.zrevrange(key.sessions, 0, -1))
    return (await Promise.all(ids.map((id) => this.get(id)))).filter((session) => session !== undefined)
  }

  async end(id: string): Promise<void> {
    await this.connection.use((redis) =>
      Promise.all([redis.del(key.session(id)), redis.zrem(key.sessions, id)]),
    )
  }

  /** Counts a try of a password against an address or a name. If that has had `most`, it returns the milliseconds to wait. */
  countGuess(subject: string, id: string, most: number, windowMs: number): Promise<number> {
    return this.connection.script('identity/guess', [subject, id, most, windowMs])
  }

  async forgetGuess(subjects: string[], id: string): Promise<void> {
    await this.connection.use((redis) => Promise.all(subjects.map((one) => redis.zrem(key.guesses(one), id))))
  }

  /** Keeps something for the next step of a sign-in. */
  async leave(ticket: string, value: object, seconds: number): Promise<void> {
    await this.connection.use((redis) => redis.set(key.login(ticket), JSON.stringify(value), 'EX', seconds))
  }

  /** Only once. */
  async collect<T>(ticket: string): Promise<T | undefined> {
    const stored = await this.connection.use((redis) => redis.getdel(key.login(ticket)))
    return stored ? (JSON.parse(stored) as T) : undefined
  }
}
