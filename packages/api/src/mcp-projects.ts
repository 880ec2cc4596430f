// What the MCP tools ask about projects, and no route would tell them.
import { setTimeout as sleep } from 'node:timers/promises'
import { authoriseHosts } from '@exed/access'
import { selectHosts } from '@exed/admission'
import type { Principal } from '@exed/core'
import type { Context } from './context.js'

/** One that has its files will be ready soon, and a client may keep the list that it gets for hours. */
const [FIRST_FETCH_MS, OPENING_MS] = [3000, 10_000]

/** Tells whether a project can be used. Only those who ask in the first moments of a slow fetch wait for it. */
export function readiness({ projects, log }: Context): (project: string) => Promise<boolean> {
  const verdicts = new Map<string, Promise<boolean>>()
  return async (name) => {
    const project = projects.get(name)
    const { follower } = project
    if (follower?.error && !follower.state.commit) return false
    if (!verdicts.has(name)) {
      const opening = project
        .use(async () => true)
        .catch(() => false)
        .finally(() => verdicts.delete(name))
      const patienceMs = follower && !follower.state.commit ? FIRST_FETCH_MS : OPENING_MS
      verdicts.set(name, Promise.race([opening, sleep(patienceMs, false, { ref: false })]))
    }
    const isReady = await verdicts.get(name)!
    if (!isReady) log.warn({ project: name }, 'the project is not ready, so MCP lists none of its runbooks')
    return isReady
  }
}

/** Tells whether all that some targets select is the principal's to touch. Its answers serve one request. */
export function targetChecker(context: Context, principal: Principal) {
  const answers = new Map<string, Promise<boolean>>()
  const ask = (project: string, targets: string[]) =>
    context.projects.get(project).use(async ({ executors: { inventory } }) => {
      const { hosts } = await selectHosts(context, inventory, 'playbook', targets, principal.hosts)
      await authoriseHosts(principal, inventory, hosts)
      return true
    })
  return async (project: string, targets: string[]): Promise<boolean> => {
    if (principal.hosts === undefined) return true
    const key = JSON.stringify([project, targets])
    if (!answers.has(key))
      answers.set(
        key,
        ask(project, targets).catch(() => false),
      )
    return answers.get(key)!
  }
}
