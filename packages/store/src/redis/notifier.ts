import { Redis } from 'ioredis'
import type { RedisAddress } from './address.js'
import { baseOptions } from './connection.js'

/**
 * One subscriber connection for the whole process. A call means only "look again": listeners are
 * also called whenever a message could have been missed.
 */
export class Notifier {
  private readonly redis: Redis
  private readonly listeners = new Map<string, Set<() => void>>()

  constructor(address: RedisAddress) {
    this.redis = new Redis({ ...baseOptions(address), enableOfflineQueue: false, autoResubscribe: false })
    // The shared connection reports outages.
    this.redis.on('error', () => {})
    this.redis.on('message', (channel: string) => this.notify(channel))
    this.redis.on('ready', () => {
      for (const channel of this.listeners.keys()) this.subscribe(channel)
    })
  }

  /** Returns the function that stops listening. */
  listen(channel: string, listener: () => void): () => void {
    const listeners = this.listeners.get(channel) ?? new Set()
    if (listeners.size === 0) {
      this.listeners.set(channel, listeners)
      this.subscribe(channel)
    }
    listeners.add(listener)
    return () => {
      if (!listeners.delete(listener) || listeners.size > 0) return
      this.listeners.delete(channel)
      this.redis.unsubscribe(channel).catch(() => {})
    }
  }

  /** For when the shared connection has been made anew, and may lead to another server. */
  reconnect(): void {
    if (this.redis.status === 'ready') this.redis.disconnect(true)
  }

  close(): void {
    this.redis.disconnect()
  }

  private subscribe(channel: string): void {
    // If this fails, either "ready" subscribes again, or an ACL forbids it and readers poll.
    this.redis.subscribe(channel).then(
      () => this.notify(channel),
      () => {},
    )
  }

  private notify(channel: string): void {
    for (const listener of this.listeners.get(channel) ?? []) listener()
  }
}
