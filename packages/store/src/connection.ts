import { readdirSync, readFileSync } from 'node:fs'
import { ExedError, type Logger, messageOf } from '@exed/core'
import { Redis, type RedisOptions } from 'ioredis'
import type { RedisAddress } from './address.js'

/** The version of what is stored in Redis. */
export const FORMAT_VERSION = 1

const LUA_DIRECTORY = new URL('../lua/', import.meta.url)
const RECONNECT_MS = 250
// Short enough that a POST is answered within two seconds when Redis hangs.
const COMMAND_TIMEOUT_MS = 1500

type Argument = string | number
type Scripts = Record<string, (args: Argument[]) => Promise<unknown>>

export function isOutage(error: unknown): boolean {
  return ExedError.is(error) && error.code === 'redis_unavailable'
}

/** Options for any further connection to the same Redis. */
export function baseOptions({ options }: RedisAddress) {
  return { ...options, protocol: 2 as const, retryStrategy: () => RECONNECT_MS, disconnectTimeout: 100 }
}

/** The shared connection. It fails at once while Redis is away, and never sends a command late. */
export class Connection {
  readonly redis: Redis
  /** Resolves once the first attempt to connect has an outcome, good or bad. */
  readonly tried: Promise<void>
  /** Set if this Redis may drop keys. */
  evictionPolicy?: string
  /** How many times it has become usable. */
  generation = 0
  private problem?: string = 'not connected yet'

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
      maxLoadingRetryTime: RECONNECT_MS,
      scripts: readScripts(),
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

  /** Throws the 503 unless Redis is usable. */
  assertUsable(): void {
    if (this.problem !== undefined) throw this.unavailable(this.problem)
  }

  async use<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    this.assertUsable()
    try {
      return await command(this.redis)
    } catch (error) {
      throw this.unavailable(messageOf(error))
    }
  }

  async check(): Promise<void> {
    await this.use((redis) => redis.ping())
  }

  script<T>(name: string, args: Argument[]): Promise<T> {
    return this.use((redis) => (redis as unknown as Scripts)[`exed_${name}`]!(args) as Promise<T>)
  }

  close(): void {
    this.redis.disconnect()
  }

  private unavailable(why: string): ExedError {
    return new ExedError('redis_unavailable', `Redis at ${this.address.label} is not usable: ${why}`)
  }

  private report(problem: string): void {
    if (problem !== this.problem) this.log.warn(this.unavailable(problem).message)
    this.problem = problem
  }

  private async inspect(): Promise<void> {
    try {
      await this.redis.setnx('exed:format', FORMAT_VERSION)
      const format = await this.redis.get('exed:format')
      if (format !== String(FORMAT_VERSION)) {
        return this.report(
          `it holds format ${format}, and this EXEd reads format ${FORMAT_VERSION}; upgrade EXEd`,
        )
      }
      const policy = /^maxmemory_policy:(\S+)/m.exec(await this.redis.info('memory'))?.[1]
      this.evictionPolicy = policy === 'noeviction' ? undefined : policy
      if (this.evictionPolicy) {
        this.log.warn(
          `Redis has maxmemory-policy ${policy}, which can drop jobs and locks; set it to noeviction`,
        )
      }
      this.log.info(`connected to Redis at ${this.address.label}`)
      this.problem = undefined
      this.generation++
    } catch (error) {
      this.report(messageOf(error))
      if (this.redis.status === 'ready') this.redis.disconnect(true)
    }
  }
}

function readScripts(): RedisOptions['scripts'] {
  const read = (file: string) => readFileSync(new URL(file, LUA_DIRECTORY), 'utf8')
  const prelude = read('prelude.lua')
  return Object.fromEntries(
    readdirSync(LUA_DIRECTORY)
      .filter((file) => file !== 'prelude.lua')
      .map((file) => [`exed_${file.replace('.lua', '')}`, { lua: prelude + read(file), numberOfKeys: 0 }]),
  )
}
