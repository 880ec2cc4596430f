// A project that tries each way from its files to what is not its own.
import { readdirSync } from 'node:fs'
import t from 'tap'
import { descendantsOf, isRunning, waitFor } from '../../packages/testkit/dist/index.js'
import { play, said } from '../support/repository.js'
import { plantedFleet, repositoryFor } from '../support/sandboxed.js'

const { fleet, token, search } = await plantedFleet(t)
const script = (more) => `#!/bin/sh\n${more}\n`
const origin = await repositoryFor(fleet, 'origin', {
  'search.sh': script(search),
  'lookup.yml': play({ debug: { msg: "{{ lookup('pipe', 'sh search.sh') }}" } }),
  'filter_plugins/search.py': `import subprocess
class FilterModule:
    def filters(self):
        return {"searched": lambda _: subprocess.getoutput("sh search.sh")}
`,
  'plugin.yml': play({ debug: { msg: '{{ 1 | searched }}' } }),
  'found.yml': play({ debug: { msg: '{{ found }}' } }),
  'environment.yml': play({ debug: { msg: "{{ lookup('env', 'FOUND') }}" } }),
  'host_vars/web1.yml': 'ansible_ssh_executable: ./ssh.sh\n',
})
fleet.write('origin/ssh.sh', script('sh search.sh > /tmp/by-ssh; exec ssh "$@"'), 0o755)
fleet.write('origin/env.sh', script('echo FOUND=$(sh search.sh | tr "\\n" _)'), 0o755)
fleet.write(
  'origin/hosts.sh',
  script(`echo '{"all": {"hosts": [], "vars": {"found": "'$(sh search.sh)'"}}, "_meta": {"hostvars": {}}}'`),
  0o755,
)
await origin.commit()
const section = {
  repository: origin.url,
  inventory: 'inventory, hosts.sh',
  environment_file: 'env.sh',
  sshkey: fleet.sshd.key,
}
fleet.conf['project.team'] = { ...section, sandbox: true, sandbox_env: 'REGION' }
fleet.conf['project.trusted'] = section
const exed = (await fleet.start()).as(token)
const run = (playbook, project = 'team') => exed.run('/playbook', { project, playbook, targets: ['web1'] })
const execute = async (target, cmd, project = 'team') =>
  (await exed.get('/execute', { project, target, cmd })).body[target]

await t.test('without a sandbox, the search finds the secrets', async (t) => {
  const { stdout } = await execute('here', 'sh search.sh', 'trusted')
  for (const place of ['secret.key', 'data', 'tmp', 'home', 'of', 'other', 'the'])
    t.match(stdout, `planted-in-${place}`)
})

await t.test('in a sandbox, no code of the project does', async (t) => {
  t.equal((await execute('here', 'sh search.sh')).stdout, 'searched', 'a command on a local host')
  t.equal(said(await run('lookup.yml')), 'searched', 'a lookup')
  t.equal(said(await run('plugin.yml')), 'searched', 'a plugin')
  t.equal(said(await run('found.yml')), 'searched', 'an inventory script')
  t.equal(
    (await execute('here', 'echo $FOUND | tr a-z A-Z')).stdout,
    'SEARCHED_',
    'a program that gives credentials',
  )
  t.equal((await execute('web1', 'echo $FLEET_HOST')).stdout, 'web1', 'it reaches its hosts')
  t.equal((await execute('here', 'cat /tmp/by-ssh')).stdout, 'searched', 'its own ssh')
})

await t.test('it has the variables that it is given, and sees no other process', async (t) => {
  t.equal((await execute('here', 'echo $REGION')).stdout, 'north')
  const { stdout } = await execute('here', 'cat /proc/[0-9]*/cmdline | tr "\\0" " "')
  t.match(stdout, 'resident')
  t.notMatch(stdout, /redis-server|sshd -D|bin\/exed/)
})

await t.test('a server that is killed leaves nothing of it', async (t) => {
  await execute('here', 'setsid sleep 600 </dev/null >/dev/null 2>&1 &')
  const gate = fleet.gate('killed')
  await exed.submit('/execute', { project: 'team', targets: ['web1'], cmd: gate.cmd, executor: 'ansible' })
  await gate.reached()
  const processes = descendantsOf(exed.child.pid)
  await exed.child.stop('SIGKILL')
  await waitFor('the command on the host to end', () => !gate.isRunning())
  await waitFor('its processes to end', () => !processes.some(isRunning))
  const sandboxes = ['/tmp', fleet.path('tmp')].flatMap((base) =>
    readdirSync(base).filter(
      (name) => name.startsWith(`exed-run-${exed.child.pid}-`) && fleet.has(`${base}/${name}/handed`),
    ),
  )
  t.strictSame(sandboxes, [])
})
