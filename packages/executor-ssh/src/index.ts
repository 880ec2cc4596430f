import { setMaxListeners } from 'node:events'
import {
  Channel,
  defineExecutor,
  type Entry,
  type Run,
  type RunEvent,
  type SshRoute,
  Status,
} from '@exed/core'
import { holdSharedPool, LINK_SETTINGS, LinkError } from '@exed/link'
import { execute, failureOf, ping, TRUST_MS } from './operations.js'

type Work = (route: SshRoute, host: string, events: Channel<RunEvent>) => Promise<Entry>

async function inLanes<T>(
  items: readonly T[],
  width: number,
  action: (item: T) => Promise<void>,
): Promise<void> {
  const queue = items.values()
  async function lane(): Promise<void> {
    for (const item of queue) await action(item)
  }
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, lane))
}

export default defineExecutor({
  name: 'ssh',
  description: 'Runs commands directly, over held SSH connections',
  settings: LINK_SETTINGS,
  create(context) {
    const { fanout } = context.settings
    const shared = holdSharedPool(context.settings)
    const { pool } = shared
    const routesOf = async (run: Run) =>
      (await context.inventory.routes?.(run)) ?? new Map<string, SshRoute>()

    /** The hosts that a run found unreachable while it tried sudo. A second login would count against it. */
    const unreachable = new WeakMap<AbortSignal, Map<string, Entry>>()

    /** Whether sudo lets it in shows only on trying. If it does not, Ansible may have the means or the words. */
    async function canBecome(host: string, route: SshRoute, { signal }: Run): Promise<boolean> {
      try {
        return await pool.use(route, signal, { trustMs: TRUST_MS, owner: signal }, async () => true)
      } catch (error) {
        const reason = error instanceof LinkError ? error.reason : undefined
        if (reason === 'unreachable')
          unreachable.set(signal, (unreachable.get(signal) ?? new Map()).set(host, failureOf(error)))
        return reason !== 'rejected'
      }
    }

    async function* onEachHost(run: Run, work: Work): AsyncGenerator<RunEvent> {
      const routes = await routesOf(run)
      const events = new Channel<RunEvent>()
      const lanes = inLanes(run.hosts, fanout, async (host) => {
        if (run.signal.aborted) return
        const route = routes.get(host)
        const entry = route
          ? (unreachable.get(run.signal)?.get(host) ?? (await work(route, host, events).catch(failureOf)))
          : { status: Status.failed, msg: 'its connection settings changed while the run was starting' }
        await events.push({ type: 'entry', host, entry })
      })
      yield* events.endWith(lanes.finally(() => pool.vacate(run.signal)))
    }

    return {
      async accepts(_operation, run) {
        setMaxListeners(0, run.signal)
        const routes = new Map(await routesOf(run))
        await inLanes(
          [...routes].filter(([, { become }]) => become),
          fanout,
          async ([host, route]) => {
            if (!(await canBecome(host, route, run))) routes.delete(host)
          },
        )
        return [...routes.keys()]
      },
      operations: {
        ping: (run) => onEachHost(run, (route) => ping(pool, route, run)),
        execute: (run) => onEachHost(run, (route, host, events) => execute(pool, route, host, run, events)),
      },
      close: async () => shared.release(),
    }
  },
})
