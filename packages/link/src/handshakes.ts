import { setTimeout as sleep } from 'node:timers/promises'
import { LoginShed } from './types.js'

const AT_ONCE = 16
// A host that is slow to answer must not hold up the others.
const TURN_MS = 1500
const MOST_TRIES = 10

let active = 0
const waiting: (() => void)[] = []

async function takeTurn(): Promise<() => void> {
  if (active >= AT_ONCE) await new Promise<void>((resolve) => waiting.push(resolve))
  else active++
  let over = false
  const end = () => {
    if (over) return
    over = true
    clearTimeout(timer)
    const next = waiting.shift()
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
    } finally {
      endTurn()
    }
    await sleep(Math.random() * 200 * tries)
  }
}
