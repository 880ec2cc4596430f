import type { SessionView } from '@exed/core'
import type { Connection } from './connection.js'

export interface Session extends SessionView {
  sha256: string
  /** What its issuer said. Its rights follow from these and the config, anew for each request. */
  claims: Record<string, unknown>
}

const keyOf = (id: string) => `exed:session:${id}`

/** Who is signed in, and the sign-ins that are under way. */
export class Sessions {
  constructor(private readonly connection: Connection) {}

  async add(session: Session): Promise<void> {
    await this.connection.script('session', [session.id, JSON.stringify(session), session.expires_at * 1000])
  }

  async get(id: string): Promise<Session | undefined> {
    const stored = await this.connection.use((redis) => redis.get(keyOf(id)))
    return stored ? (JSON.parse(stored) as Session) : undefined
  }

  async all(): Promise<Session[]> {
    const ids = await this.connection.use((redis) => redis.zrevrange('exed:sessions', 0, -1))
    return (await Promise.all(ids.map((id) => this.get(id)))).filter((session) => session !== undefined)
  }

  async end(id: string): Promise<void> {
    await this.connection.use((redis) => Promise.all([redis.del(keyOf(id)), redis.zrem('exed:sessions', id)]))
  }

  /** Keeps something for the next step of a sign-in. */
  async leave(ticket: string, value: object, seconds: number): Promise<void> {
    await this.connection.use((redis) =>
      redis.set(`exed:login:${ticket}`, JSON.stringify(value), 'EX', seconds),
    )
  }

  /** Only once. */
  async collect<T>(ticket: string): Promise<T | undefined> {
    const stored = await this.connection.use((redis) => redis.getdel(`exed:login:${ticket}`))
    return stored ? (JSON.parse(stored) as T) : undefined
  }
}
