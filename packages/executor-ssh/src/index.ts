import { setMaxListeners } from 'node:events'
import {
  Channel,
  defineExecutor,
  type Entry,
  type RouteOptions,
  type Run,
  type RunEvent,
  type SshRoute,
  Status,
} from '@exed/core'
import { holdSharedPool, LINK_NEEDS, LINK_SETTINGS } from '@exed/link'
import pMap from 'p-map'
import { Logins } from './logins.js'
import { execute, failureOf, ping } from './operations.js'

type Work = (route: SshRoute, host: string, events: Channel<RunEvent>) => Promise<Entry>

export default defineExecutor({
  name: 'ssh',
  description: 'Runs commands directly, over held SSH connections',
  settings: LINK_SETTINGS,
  // They are in the routes, and whoever gave those ends their links.
  takesCredentials: true,
  sandboxNeeds: () => LINK_NEEDS,
  create(context) {
    const { fanout } = context.settings
    const shared = holdSharedPool(context.settings)
    const { pool } = shared
    const logins = new Logins(pool)
    const routesOf = async (run: Run, onRoute?: RouteOptions['onRoute']) =>
      (await context.inventory.routes?.(run, { passwords: true, onRoute })) ?? new Map<string, SshRoute>()

    const accepted = new WeakMap<Run, Map<string, SshRoute>>()

    async function* onEachHost(run: Run, work: Work): AsyncGenerator<RunEvent> {
      const routes = accepted.get(run) ?? (await routesOf(run))
      const events = new Channel<RunEvent>()
      const lanes = pMap(
        run.hosts,
        async (host) => {
          if (run.signal.aborted) return
          const route = routes.get(host)
          const entry = route
            ? ((await logins.failureOf(run, host)) ?? (await work(route, host, events).catch(failureOf)))
            : { status: Status.failed, msg: 'its connection settings changed while the run was starting' }
          await events.push({ type: 'entry', host, entry })
        },
        { concurrency: fanout },
      )
      yield* events.endWith(lanes.finally(() => pool.vacate(run.signal)))
    }

    return {
      async accepts(_operation, run) {
        setMaxListeners(0, run.signal)
        let room = Math.min(fanout, pool.limits.max_links)
        const logInEarly = (host: string, route: SshRoute) => {
          if (room-- > 0) void logins.attempt(run, host, route)
        }
        const routes = new Map(await routesOf(run, logInEarly))
        // Whether sudo lets it in shows only on trying.
        await pMap(
          [...routes].filter(([, { become }]) => become),
          async ([host, route]) => {
            if ((await logins.attempt(run, host, route)).rejected) routes.delete(host)
          },
          { concurrency: fanout },
        )
        accepted.set(run, routes)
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
