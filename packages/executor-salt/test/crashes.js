import { once } from 'node:events'
import { mkdirSync, rmSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { userInfo } from 'node:os'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'

const CRASH = JSON.stringify({ status: 500, return: 'An unexpected error occurred' })

/** Stands before salt-api, and has it crash on chosen requests. */
export class Crashes {
  /** Each pattern is used up by a request that it matches, which crashes before the master hears of it. */
  before = []
  /** The same, but the request is carried out first. */
  after = []
  /** The path and body of each request so far. */
  requests = []
  #last = Promise.resolve()
  #deafenings = 0

  static async start(t, salt) {
    const crashes = Object.assign(new Crashes(), { salt })
    const server = createServer(
      (asked, answer) => void crashes.#take(asked, answer).catch(() => answer.destroy()),
    )
    await once(server.listen(0, '127.0.0.1'), 'listening')
    t.teardown(() => server.close().closeAllConnections())
    return Object.assign(crashes, { url: `http://127.0.0.1:${server.address().port}` })
  }

  /** Silences the event streams that are open. New ones get through. */
  deafen() {
    this.#deafenings++
  }

  async #take(asked, answer) {
    const body = await buffer(asked)
    const text = `${asked.url} ${body}`
    this.requests.push(text)
    // One at a time, so that only the chosen ones crash.
    const turn = this.#last.then(() => this.#pass(asked, body, usesUp(this.before, text)))
    this.#last = turn.catch(() => {})
    const reply = await turn
    if (usesUp(this.after, text)) {
      reply.resume()
      return answer.writeHead(500, { 'content-type': 'application/json' }).end(CRASH)
    }
    answer.writeHead(reply.statusCode, reply.headers)
    const deafenings = this.#deafenings
    const isDropped = () => this.#deafenings > deafenings && asked.url === '/events'
    await pipeline(
      reply.filter(() => !isDropped()),
      answer,
    )
  }

  /** salt-api replaces this file for each request, which it cannot do to a directory. */
  async #pass({ url, method, headers }, body, crash) {
    const key = this.salt.fleet.path(`master/var/cache/salt/master/saltapi/.${userInfo().username}_key`)
    if (crash) {
      rmSync(key, { force: true })
      mkdirSync(key)
    }
    const sent = request(this.salt.url + url, { method, headers, agent: false }).end(body)
    const [reply] = await once(sent, 'response')
    if (crash) rmSync(key, { recursive: true })
    return reply
  }
}

function usesUp(patterns, text) {
  const index = patterns.findIndex((pattern) => pattern.test(text))
  return index >= 0 && patterns.splice(index, 1).length > 0
}
