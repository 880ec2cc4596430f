// Runs an image with unshare and chroot, since the tests may be on a machine where podman and Docker cannot.
import { mkdirSync } from 'node:fs'
import { firstInNamespace, mustRun, runProgram, waitFor } from '../../packages/testkit/dist/index.js'

const START = `
root=$1; hostname "$2"; shift 2
printf '127.0.0.1 localhost redis\\n' > "$root/etc/hosts"
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
while [ "$1" != -- ]; do
  mkdir -p "$root$2"
  mount --bind -o "$3" "$1" "$root$2"
  shift 3
done
shift
exec "$@"`

const pairs = (env) => Object.entries(env).map(([name, value]) => `${name}=${value}`)

export async function openImage(box, storage, name) {
  const buildah = async (...args) =>
    (await mustRun(['buildah', '--root', storage, '--runroot', `${storage}-run`, ...args])).trim()
  const { config } = JSON.parse(await buildah('inspect', '--type', 'image', name)).Docker
  let count = 0

  /** A named volume starts as what the image has in its place. */
  async function bind(volume, root) {
    const [source, target, mode = 'rw'] = volume.split(':')
    if (source.startsWith('/')) return [source, target, mode]
    const path = box.path(`volumes/${source}`)
    mkdirSync(box.path('volumes'), { recursive: true })
    if (!box.has(path)) await mustRun(['cp', '-a', root + target, path])
    return [path, target, mode]
  }

  /** Takes the keys of a service in a compose file. */
  async function run({ entrypoint, command, environment = {}, volumes = [], healthcheck }) {
    const root = await buildah('mount', await buildah('from', '--pull-never', name))
    const binds = []
    for (const volume of volumes) binds.push(...(await bind(volume, root)))
    const env = [...config.Env, 'HOME=/var/lib/exed', ...pairs(environment)]
    const inside = (argv, more = {}) => [
      'chroot',
      `--userspec=${config.User}:${config.User}`,
      root,
      'env',
      '-i',
      `--chdir=${config.WorkingDir}`,
      ...env,
      ...pairs(more),
      ...argv,
    ]
    const namespaces = ['--mount', '--pid', '--uts', '--ipc']
    const main = inside([...(entrypoint ?? config.Entrypoint), ...(command ?? config.Cmd)])
    const start = ['sh', '-ec', START, 'start', root, `container${++count}`, ...binds, '--', ...main]
    const child = box.spawn(['unshare', ...namespaces, '--fork', '--kill-child', ...start])
    const first = () => waitFor('process 1', () => firstInNamespace(child.pid))
    const exec = async (argv, more) =>
      runProgram(['nsenter', '--target', `${await first()}`, ...namespaces, ...inside(argv, more)])
    return {
      child,
      exec,
      health: () => exec((healthcheck?.test ?? config.Healthcheck.Test).slice(1)),
      async stop(signal = 'SIGTERM') {
        process.kill(await first(), signal)
        return child.exited
      },
    }
  }

  return { config, run }
}
