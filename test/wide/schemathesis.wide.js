// Requests that Schemathesis makes up from the description. The executor runs nothing, and the inventory has no real host.
import t from 'tap'
import { Fleet, runProgram } from '../../packages/testkit/dist/index.js'
import { SCHEMATHESIS } from '../../scripts/setup/schemathesis.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
fleet.write(
  'modules/idle.mjs',
  `import { defineExecutor, matchHosts, stepEntry } from '@exed/core'
const hosts = ['web1', 'web2']
const source = { hosts, groups: ['web'], membersOf: async () => hosts }
async function* nothing(run) {
  for (const host of run.hosts) yield { type: 'entry', host, entry: stepEntry('nothing', 1) }
}
const names = ['ping', 'facter', 'service', 'execute', 'deploy', 'module', 'playbook']
export default defineExecutor({
  name: 'idle',
  providesInventory: true,
  create: () => ({
    inventory: { match: (pattern) => matchHosts(/^[!&]/.test(pattern) ? pattern : 'all', source), groups: async () => ({ web: hosts }) },
    operations: Object.fromEntries(names.map((name) => [name, nothing])),
  }),
})`,
)
// Left to itself, it finds its own token and revokes that.
await fleet.token('spare', 'viewer')
const token = await fleet.token('fuzzer', 'admin')
const exed = (
  await fleet.start('up', {
    runner: { executor: 'idle', job_timeout: 5 },
    log: { log_level: 'info', access_log: 'access.log' },
  })
).as(token)
const { jid } = await exed.run('/deploy', { targets: ['web'], role: 'any' })
await exed.call('PUT', '/schedules/yearly', {
  body: { cron: '@yearly', operate: 'ping', request: { targets: ['web'] } },
})
// So that the routes of one job, host or schedule are reached, and not only refused.
fleet.write(
  'schemathesis.toml',
  `[[operations]]
include-path-regex = "^/jobs/.jid."
exclude-method = "DELETE"
parameters = { "path.jid" = "${jid}" }
[[operations]]
include-path-regex = "^/hosts/"
parameters = { "path.name" = "web1" }
[[operations]]
include-path-regex = "^/schedules/.name./"
parameters = { "path.name" = "yearly" }
[[operations]]
include-path-regex = "^/tokens/"
parameters = { "path.name" = "spare" }`,
)

await t.test('no answer is a server error, or other than the description says', async (t) => {
  const options = [
    `--seed=${process.env.EXED_SEED ?? 17}`,
    '--phases=coverage,fuzzing',
    '--max-examples=20',
    '--checks=not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance',
    '--generation-database=none',
    '--request-timeout=60',
    '--suppress-health-check=all',
    `--header=Authorization: Bearer ${token}`,
    '--header=Accept: application/x-ndjson, application/json, */*',
  ]
  const command = [SCHEMATHESIS, '--no-color', 'run', `${exed.url}/openapi.json`, ...options]
  const { code, stdout } = await runProgram(command, { cwd: fleet.dir })
  t.equal(code, 0, 'it passes', { stdout })
  t.ok(Number(/(\d+) generated/.exec(stdout)[1]) > 1000)
  t.ok((await exed.get('/jobs')).body.length > 50, 'and many of its requests were accepted')
  t.notMatch(stdout, 'Rate limited', 'its token worked to the end')
  t.notMatch(exed.child.stdout, /request failed/)
})
