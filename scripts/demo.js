// Runs EXEd in .demo, on stand-in hosts that are all this machine, and prints requests to try.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { root } from './setup/shell.js'

const exed = join(root, 'bin', 'exed')
const cwd = process.env.EXED_DEMO_DIR ?? join(root, '.demo')

/** @param {string} url */
function invitation(url) {
  const curl = `curl -H 'Authorization: Bearer ${token}'`
  const json = "-H 'Content-Type: application/json'"
  return `
EXEd is running at ${url}, with its files in ${cwd}. In another terminal, try:

  ${curl} '${url}/targets'
  ${curl} '${url}/execute?target=web*&cmd=uname+-sr'
  ${curl} ${json} '${url}/deploy' -d '{"targets": ["web"], "role": "site", "extra_vars": {"site_title": "Hello"}}'
  ${curl} '${url}/jobs?detail=1'

Or use the client:

  export EXED_URL=${url} EXED_TOKEN=${token}
  ${exed} run 'web*' -- uptime

The console is at ${url}/ui/, and takes the same token. Ctrl-C stops EXEd.
`
}

execFileSync(process.execPath, [exed, 'init', cwd])
// Only a token's hash is kept, so each start makes a new one to print.
spawnSync(process.execPath, [exed, 'token', 'revoke', 'demo'], { cwd })
const create = [exed, 'token', 'create', 'demo', '--role', 'admin']
const token = execFileSync(process.execPath, create, { cwd, encoding: 'utf8' }).trim()

const server = spawn(process.execPath, [exed, 'up'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] })
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
  process.on(signal, () => server.kill())
server.on('exit', (code) => (process.exitCode = code ?? 1))

for await (const line of createInterface(server.stdout)) {
  const { msg, method, url, status, ms } = line.startsWith('{') ? JSON.parse(line) : { msg: line }
  const address = /is ready: listening on (\S+)/.exec(msg)?.[1]
  console.log(address ? invitation(address) : (msg ?? `${method} ${url} ${status} ${ms} ms`))
}
