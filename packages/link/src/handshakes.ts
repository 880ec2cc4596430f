import { setTimeout as sleep } from 'node:timers/promises'
import { LoginShed } from './types.js'

const AT_ONCE = 64
// After a server has shed a login, as a jump host does when more than ten are under way.
const AT_ONCE_IN_A_CROWD = 16
const CROWD_MS = 600_000
// A host that is slow to answer must not hold up the others.
const TURN_MS = 1500
const MOST_TRIES = 10

let active = 0
let crowdedUntil = 0
const width = () => (performance.now() < crowdedUntil ? AT_ONCE_IN_A_CROWD : AT_ONCE)
const waiting: (() => void)[] = []

async function takeTurn(): Promise<() => void> {
  if (active >= width()) await new Promise<void>((resolve) => waiting.push(resolve))
  else active++
  let over = false
  const end = () => {
    if (over) return
    over = true
    clearTimeout(timer)
    const next = active > width() ? undefined : waiting.shift()
    if (next) next()
    else active--
  }
  const timer = setTimeout(end, TURN_MS)
  return end
}

/** Paces logins, and tries again those that were dropped before anything was sent. */
export async function paced<T>(login: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    const endTurn = await takeTurn()
    try {
      return await login()
    } catch (error) {
      if (!(error instanceof LoginShed) || tries === MOST_TRIES) throw error
      crowdedUntil = performance.now() + CROWD_MS
    } finally {
      endTurn()
    }
    await sleep(Math.random() * 200 * tries)
  }
}
