import { once } from 'node:events'
import { type AddressInfo, connect, createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

/** Polls until `probe` gives something truthy, and returns that. A probe that throws is tried again. */
export async function waitFor<T>(
  what: string,
  probe: () => T | Promise<T>,
  seconds = 60,
): Promise<NonNullable<T>> {
  const started = performance.now()
  const deadline = started + seconds * 1000
  let cause: unknown
  while (performance.now() < deadline) {
    try {
      const value = await probe()
      if (value) return value
    } catch (error) {
      cause = error
    }
    // Ever less often, since the probes take CPU from what they wait for.
    await sleep(Math.min(15 + (performance.now() - started) / 10, 250))
  }
  throw new Error(`gave up waiting for ${what} after ${seconds} s`, { cause })
}

/** A loopback port on which nothing listens. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

export async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1')
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy())
}
