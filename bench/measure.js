import { readFileSync } from 'node:fs'
import { Agent, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { descendantsOf } from '../packages/testkit/dist/index.js'

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]

export async function timed(action) {
  const start = performance.now()
  await action()
  return performance.now() - start
}

/** Median milliseconds of each contender. They take turns, so that drift in the machine hits all alike. */
export function race(rounds, contenders) {
  const entries = Object.entries(contenders).map(([name, action]) => [name, () => timed(action)])
  return raceOfTimes(rounds, Object.fromEntries(entries))
}

/** The same, for contenders that have something to prepare, and so return their own time. */
export async function raceOfTimes(rounds, contenders) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]))
  for (let round = -1; round < rounds; round++) {
    for (const [name, action] of Object.entries(contenders)) {
      const ms = await action()
      if (round >= 0) times[name].push(ms)
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]))
}

export async function inParallel(count, width, action) {
  let next = 0
  await Promise.all(
    Array.from({ length: width }, async () => {
      while (next < count) await action(next++)
    }),
  )
}

/** Calls a server over connections that are kept open, and throws on any status but 2xx. */
export function clientOf({ url, token }) {
  const agent = new Agent({ keepAlive: true })
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) }
  return async (path, body) => {
    const response = await new Promise((resolve, reject) => {
      request(url + path, { agent, headers, method: body ? 'POST' : 'GET' }, resolve)
        .on('error', reject)
        .end(JSON.stringify(body))
    })
    const raw = await text(response)
    if (response.statusCode > 299) throw new Error(`${path}: ${response.statusCode} ${raw}`)
    return JSON.parse(raw)
  }
}

/** Proportional set size, which counts a page that forks share only once. */
export function megabytesOf(pids) {
  const kilobytes = (pid) => {
    try {
      return Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1])
    } catch {
      return 0
    }
  }
  return pids.reduce((sum, pid) => sum + kilobytes(pid), 0) / 1024
}

export const treeOf = ({ child }) => [child.pid, ...descendantsOf(child.pid)]

export const round = (value) => (value >= 100 ? Math.round(value) : Number(value.toPrecision(3)))

export function report(what, value, unit, { atLeast, atMost, detail } = {}) {
  const missed = value < atLeast || value > atMost
  const target =
    atLeast === undefined ? (atMost === undefined ? '' : `at most ${atMost}`) : `at least ${atLeast}`
  const verdict = target && `${missed ? 'MISSED' : 'met'}: ${target}`
  console.log(
    `${what.padEnd(58)} ${`${round(value)} ${unit}`.padEnd(14)} ${verdict.padEnd(22)} ${detail ?? ''}`.trimEnd(),
  )
  if (missed) process.exitCode = 1
}

export function reportRatio(what, ours, theirs, atLeast) {
  report(what, theirs / ours, 'times', { atLeast, detail: `${round(ours)} ms against ${round(theirs)} ms` })
}

const TICK_MS = 10

/** Milliseconds of CPU that the machine has used, but for this process and the trees of those `besides`. */
export function cpuUsed(besides) {
  const [user, nice, system, , , irq, softirq] = readFileSync('/proc/stat', 'utf8')
    .split(/\s+/)
    .slice(1)
    .map(Number)
  const ticksOf = (pid) => {
    try {
      const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ')
      return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0)
    } catch {
      return 0
    }
  }
  const others = [process.pid, ...besides.flatMap(treeOf)].reduce((sum, pid) => sum + ticksOf(pid), 0)
  return (user + nice + system + irq + softirq - others) * TICK_MS
}
