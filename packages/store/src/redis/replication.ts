import { type Logger, plural } from '@exed/core'
import { type Argument, Connection } from './connection.js'
import { Refusal } from './refusals.js'

// Within the time that a command may take.
const WAIT_MS = 1000
const SILENT: Logger = { debug() {}, info() {}, warn() {}, error() {} }

/** Runs the scripts whose writes have to survive a failover, and has replicas confirm them where the config asks. */
export class Replication {
  /** WAIT holds up its connection, so it has one of its own. */
  private readonly own?: Connection
  private readonly wanted: number
  private shortage?: Refusal
  private sent: Promise<unknown> = Promise.resolve()
  private next?: Promise<number>

  constructor(private readonly shared: Connection) {
    this.wanted = shared.address.replicas ?? 0
    if (this.wanted === 0) return
    this.own = new Connection(shared.address, SILENT)
    this.own.onRefusal = (refusal) => shared.onRefusal?.(refusal)
  }

  get tried(): Promise<void> | undefined {
    return this.own?.tried
  }

  /** Throws the 503 if there is no point in trying. */
  assertPossible(): void {
    ;(this.own ?? this.shared).assertUsable()
    if (this.shortage) throw this.shortage
  }

  /** If this throws, the script may have run all the same. */
  async strictly<T>(name: string, args: Argument[]): Promise<T> {
    this.assertPossible()
    return this.own ? this.confirmed(this.own, name, args) : this.shared.script(name, args)
  }

  /** For the results of work that is under way, which are better kept on the primary alone than not at all. */
  async ifPossible<T>(name: string, args: Argument[]): Promise<T> {
    return this.own && !this.shortage ? this.confirmed(this.own, name, args) : this.shared.script(name, args)
  }

  async check(): Promise<void> {
    if (this.own) await this.confirmed(this.own, 'redis/probe', [])
  }

  close(): void {
    this.own?.close()
  }

  private async confirmed<T>(own: Connection, name: string, args: Argument[]): Promise<T> {
    const { generation } = own
    const reply = await own.script<T>(name, args)
    const replicas = await this.wait(own)
    // WAIT speaks only for the connection that it is sent on.
    if (own.generation !== generation)
      throw own.unavailable('the connection broke before a write was confirmed')
    const why = `${plural(replicas, 'replica')} confirmed a write, and redis_replicas asks for ${this.wanted}`
    this.shortage = replicas < this.wanted ? new Refusal(own.address.label, 'NOREPLICAS', why) : undefined
    if (this.shortage) throw this.shortage
    return reply
  }

  /** One WAIT serves all who came while the one before it was under way. */
  private wait(own: Connection): Promise<number> {
    if (this.next) return this.next
    this.next = this.sent.then(() => {
      this.next = undefined
      return own.use((redis) => redis.wait(this.wanted, WAIT_MS))
    })
    this.sent = this.next.catch(() => {})
    return this.next
  }
}
