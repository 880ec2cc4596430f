import { EXED, Server } from '../../packages/testkit/dist/index.js'

/** A server whose config file can be written anew. `argv` is its command. */
export async function startReloadable(fleet, name, argv, base = {}, env = {}) {
  const write = (conf) =>
    fleet.write(
      `${name}.conf`,
      fleet.read(
        fleet.configure({ ...base, ...conf, runner: { data_dir: name, ...base.runner, ...conf.runner } }),
      ),
    )
  const file = write({})
  const child = fleet.spawn([EXED, ...argv, '-c', file], {
    env: { TMPDIR: fleet.path('tmp'), ...fleet.env, ...env },
  })
  const reload = (conf) => fleet.exed(['reload', '-c', write(conf)])
  return { server: await new Server(child).ready(), write, reload }
}
