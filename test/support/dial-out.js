import { EXED, Server } from '../../packages/testkit/dist/index.js'

let count = 0

/** A worker with none of the fleet's Redis, key or tokens. `servers` are URLs. */
export function startDialling(fleet, servers, token, { conf = {}, env, args = [] } = {}) {
  const file = fleet.configure({
    ...conf,
    runner: { redis_url: undefined, data_dir: `dmz${++count}`, ...conf.runner },
    auth: { tokens_file: undefined, secret_key: undefined, secret_key_file: undefined },
  })
  const argv = [EXED, 'worker', ...[servers].flat().flatMap((url) => ['--server', url]), ...args, '-c', file]
  const own = { TMPDIR: fleet.path('tmp'), ...fleet.env, EXED_TOKEN: token, ...env }
  return new Server(fleet.spawn(argv, { env: own })).ready()
}

export const portOf = ({ url }) => Number(new URL(url).port)
