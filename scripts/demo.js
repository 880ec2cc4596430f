// Runs EXEd in .demo, on stand-in hosts that are all this machine, and prints requests to try.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { cpSync } from 'node:fs'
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

A developer's token may run one runbook, and nothing else. It plans, waits until you approve, and releases:

  EXED_TOKEN=${developer} ${exed} runbook release-site -e title=Welcome

The console is at ${url}/ui/, and takes the first token. Ctrl-C stops EXEd.
`
}

/**
 * Only a token's hash is kept, so each start makes new ones to print.
 * @param {string} name
 * @param {string[]} limits
 */
function newToken(name, ...limits) {
  spawnSync(process.execPath, [exed, 'token', 'revoke', name], { cwd })
  return execFileSync(process.execPath, [exed, 'token', 'create', name, ...limits], {
    cwd,
    encoding: 'utf8',
  }).trim()
}

execFileSync(process.execPath, [exed, 'init', cwd])
// "init" adds nothing to a directory that has a config already.
cpSync(join(root, 'examples', 'demo', 'runbooks'), join(cwd, 'runbooks'), { recursive: true, force: false })
const token = newToken('demo', '--role', 'admin')
const developer = newToken('developer', '--role', 'operator', '--allow', 'runbook:release-site')

const server = spawn(process.execPath, [exed, 'up'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] })
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
  process.on(signal, () => server.kill())
server.on('exit', (code) => (process.exitCode = code ?? 1))

for await (const line of createInterface(server.stdout)) {
  const { msg, method, url, status, ms } = line.startsWith('{') ? JSON.parse(line) : { msg: line }
  const address = /is ready: listening on (\S+)/.exec(msg)?.[1]
  console.log(address ? invitation(address) : (msg ?? `${method} ${url} ${status} ${ms} ms`))
}
