import { ExedError, type Logger, messageOf } from '@exed/core'
import { Redis } from 'ioredis'
import { key } from '../keys.js'
import type { RedisAddress } from './address.js'
import { type Refusal, refusalIn } from './refusals.js'
import { assembleScripts } from './scripts.js'

/** The version of what is stored in Redis. */
const FORMAT_VERSION = 1

const RECONNECT_MS = 250
// Short enough that a POST is answered within two seconds when Redis hangs.
const COMMAND_TIMEOUT_MS = 1500
/** How often a replica is left, in the hope that its name leads to the primary by now. */
const LEAVE_REPLICA_MS = 3000

export type Argument = string | number | Buffer
type Scripts = Record<string, (args: Argument[]) => Promise<unknown>>

/** Also true for a refusal, and for the history database. Each may pass, so the call is worth repeating. */
export function isOutage(error: unknown): boolean {
  return ExedError.is(error) && (error.code === 'redis_unavailable' || error.code === 'history_unavailable')
}

/** Options for any further connection to the same Redis. */
export function baseOptions({ options }: RedisAddress) {
  return {
    ...options,
    protocol: 2 as const,
    retryStrategy: () => RECONNECT_MS,
    sentinelRetryStrategy: () => RECONNECT_MS,
    sentinelCommandTimeout: COMMAND_TIMEOUT_MS,
    // Follows a failover even if the old primary never closes the connection.
    failoverDetector: true,
    disconnectTimeout: 100,
    // That check takes INFO, which an ACL may forbid.
    enableReadyCheck: false,
  }
}

/** A connection that fails at once while Redis is away, and never sends a command late. */
export class Connection {
  readonly redis: Redis
  /** Resolves once the first attempt to connect has an outcome, good or bad. */
  readonly tried: Promise<void>
  /** Set if this Redis may drop keys. */
  evictionPolicy?: string
  /** How many times it has become usable. */
  generation = 0
  onRefusal?: (refusal: Refusal) => void
  private problem?: string = 'not connected yet'
  private connectedAt = 0

  constructor(
    readonly address: RedisAddress,
    private readonly log: Logger,
  ) {
    this.redis = new Redis({
      ...baseOptions(address),
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
      connectTimeout: 2000,
      socketTimeout: 5000,
      scripts: Object.fromEntries(
        [...assembleScripts()].map(([name, lua]) => [name, { lua, numberOfKeys: 0 }]),
      ),
    })
    this.tried = new Promise((resolve) => {
      setTimeout(resolve, 2500).unref()
      this.redis.on('ready', () => void this.inspect().finally(resolve))
      this.redis.on('close', () => {
        this.problem ??= 'the connection was closed'
      })
      this.redis.on('error', (error) => {
        this.report(messageOf(error) || 'cannot connect')
        resolve()
      })
    })
  }

  get isUsable(): boolean {
    return this.problem === undefined
  }

  /** Throws the 503 unless Redis can be reached. */
  assertUsable(): void {
    if (this.problem !== undefined) throw this.unavailable(this.problem)
  }

  async use<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    this.assertUsable()
    try {
      return await command(this.redis)
    } catch (error) {
      const refusal = this.noteError(error)
      if (refusal?.kind === 'READONLY' && performance.now() - this.connectedAt > LEAVE_REPLICA_MS) {
        this.connectedAt = performance.now()
        this.redis.disconnect(true)
      }
      throw refusal ?? this.unavailable(messageOf(error))
    }
  }

  /** With "Buffer" after its name, a script's texts come as bytes. */
  script<T>(name: string, args: Argument[]): Promise<T> {
    return this.use((redis) => (redis as unknown as Scripts)[name]!(args) as Promise<T>)
  }

  /** Also for the errors of other connections to the same Redis. */
  noteError(error: unknown): Refusal | undefined {
    const refusal = refusalIn(error, this.address.label)
    if (refusal) this.onRefusal?.(refusal)
    return refusal
  }

  unavailable(why: string): ExedError {
    return new ExedError('redis_unavailable', `Redis at ${this.address.label} is not usable: ${why}`)
  }

  close(): void {
    this.redis.disconnect()
  }

  private report(problem: string): void {
    if (problem !== this.problem) this.log.warn(this.unavailable(problem).message)
    this.problem = problem
  }

  private async inspect(): Promise<void> {
    try {
      const format = await this.redis.get(key.format)
      if (format !== null && format !== String(FORMAT_VERSION)) {
        return this.report(
          `it holds format ${format}, and this EXEd reads format ${FORMAT_VERSION}; upgrade EXEd`,
        )
      }
      // Neither is needed for reading, so a Redis that refuses them is still of use.
      const [memory] = await Promise.all([
        this.redis.info('memory').catch(() => ''),
        format ?? this.redis.setnx(key.format, FORMAT_VERSION).catch(() => {}),
      ])
      const policy = /^maxmemory_policy:(\S+)/m.exec(memory)?.[1]
      this.evictionPolicy = policy === 'noeviction' ? undefined : policy
      if (this.evictionPolicy) {
        this.log.warn(
          `Redis has maxmemory-policy ${policy}, which can drop jobs and locks; set it to noeviction`,
        )
      }
      if (this.redis.status !== 'ready') return
      this.log.info(`connected to Redis at ${this.address.label}`)
      this.problem = undefined
      this.connectedAt = performance.now()
      this.generation++
    } catch (error) {
      const refusal = refusalIn(error, this.address.label)
      this.report(refusal?.kind === 'NOPERM' ? `${refusal.reply}; ${refusal.remedy}` : messageOf(error))
      if (this.redis.status === 'ready') this.redis.disconnect(true)
    }
  }
}
