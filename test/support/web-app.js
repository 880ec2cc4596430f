import { mkdirSync } from 'node:fs'
import { Fleet, freePort, isRunning, mustRun, signal, startNginx } from '../../packages/testkit/dist/index.js'

const SERVER = `
const { existsSync, readFileSync } = require('node:fs')
const version = readFileSync('version', 'utf8')
const server = require('node:http').createServer((request, response) => {
  const drained = request.url === '/' && existsSync(process.env.HOME + '/drained')
  response.writeHead(version === 'bad' || drained ? 503 : 200, { connection: 'close' }).end(version)
}).listen(readFileSync(process.env.HOME + '/port', 'utf8'), '127.0.0.1')
process.on('SIGTERM', () => server.close())`

const RESTART = `
cd "$(dirname "$0")"
old=$(cat ~/pid 2>/dev/null) && kill "$old" 2>/dev/null
while [ -n "$old" ] && grep -qs '^State:.[^Z]' "/proc/$old/status"; do sleep 0.02; done
nohup ${process.execPath} server.js >/dev/null 2>&1 &
echo $! > ~/pid`

/** A git repository whose commits differ in the file "version". */
export async function createRepository(box, name = 'origin', ...initOptions) {
  const url = box.path(name)
  mkdirSync(url)
  const git = async (...args) =>
    (
      await mustRun(['git', '-C', url, '-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args])
    ).trim()
  await git('init', '-q', '-b', 'main', ...initOptions)
  box.write(`${name}/server.js`, SERVER)
  box.write(`${name}/restart.sh`, RESTART)
  async function commit(version) {
    box.write(`${name}/version`, version)
    await git('add', '-A')
    await git('commit', '-qm', version)
    await git('tag', '-am', version, version)
    return git('rev-parse', 'HEAD')
  }
  return { url, git, commit }
}

/** Four hosts behind nginx, each ready to run the application on a port of its own. */
export async function webFarm(t) {
  const fleet = await Fleet.create({ web: 4 })
  const hosts = ['web1', 'web2', 'web3', 'web4']
  t.teardown(async () => {
    for (const pid of hosts.map((host) => Number(fleet.read(`${host}/pid`))).filter(isRunning))
      signal(pid, 'SIGKILL')
    await fleet.close()
  })
  const ports = []
  for (const host of hosts) fleet.write(`${host}/port`, `${ports[ports.push(await freePort()) - 1]}`)
  const url = await startNginx(
    fleet,
    'location / { proxy_pass http://app; proxy_next_upstream error timeout http_503; }',
    `upstream app { ${ports.map((port) => `server 127.0.0.1:${port} max_fails=0;`).join(' ')} }`,
  )

  /** Runs `action` under steady requests, and counts the answers by status. */
  async function underLoad(action) {
    const statuses = {}
    const state = { done: false }
    const load = Promise.all(
      [1, 2].map(async () => {
        while (!state.done) {
          const response = await fetch(url)
          await response.text()
          statuses[response.status] = (statuses[response.status] ?? 0) + 1
          await new Promise((resolve) => setTimeout(resolve, 10))
        }
      }),
    )
    const job = await action().finally(() => (state.done = true))
    await load
    return { job, statuses: Object.keys(statuses) }
  }

  const versions = () =>
    Promise.all(ports.map(async (port) => (await fetch(`http://127.0.0.1:${port}/health`)).text()))
  return { fleet, hosts, underLoad, versions }
}
