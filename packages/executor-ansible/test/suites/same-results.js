import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { mustRun, runProgram } from '@exed/testkit'
import { createRepository } from '../../../../test/support/web-app.js'
import { installInitScript } from './operations.js'

const RECORDER = `import json, os
from ansible.plugins.callback import CallbackBase
class CallbackModule(CallbackBase):
    CALLBACK_VERSION = 2.0
    CALLBACK_TYPE = "stdout"
    def note(self, result, status):
        data = self._dump_results(result._result)
        print(json.dumps({"name": result.task_name, "status": status, "result": json.loads(data)}))
    def v2_runner_on_ok(self, result): self.note(result, 5 if result.is_changed() else 1)
    def v2_runner_on_skipped(self, result): self.note(result, 2)
    def v2_runner_on_failed(self, result, ignore_errors=False): self.note(result, 3)
`

const COMPARED = [
  'rc',
  'stdout',
  'stderr',
  'msg',
  'checksum',
  'mode',
  'owner',
  'size',
  'state',
  'content',
  'after',
  'dest',
  'path',
]

const COMMANDS = [
  'echo "$HOME" `pwd` $(umask) ~',
  "printf 'a\\r\\nb\\t\\n\\n'; printf ' c ' >&2",
  'echo é | tr a-z A-Z; exit 3',
  'no-such-command',
  'if then',
  'yes | head -n 2; trap; ulimit -n',
  'ls /proc/$$/fd; grep SigIgn /proc/$$/status',
]

function broadRole(fleet, repository, service) {
  const dir = '~/app'
  fleet.write('playbooks/roles/broad/files/binary', Buffer.from([0, 255, 13, 10, 128]))
  fleet.write('playbooks/roles/broad/files/large', Buffer.alloc(9 << 20, 'x'))
  fleet.write('playbooks/roles/broad/templates/conf.j2', '{% for n in [1, 2] %}line {{ n }} é\n{% endfor %}')
  const tasks = [
    { file: { path: dir, state: 'directory', mode: '0750' } },
    { copy: { src: '{{ item }}', dest: `${dir}/` }, loop: ['binary', 'large'] },
    { template: { src: 'conf.j2', dest: `${dir}/conf`, mode: '0600' }, notify: 'handle' },
    { lineinfile: { path: `${dir}/lines`, line: "it's $(here)", create: true } },
    { file: { src: 'conf', dest: `${dir}/link`, state: 'link' } },
    { unarchive: { src: fleet.path('archive.tar'), dest: dir } },
    { git: { repo: repository.url, dest: `${dir}/checkout`, version: 'v1' } },
    { sysvinit: { name: service, state: 'restarted', sleep: 0 } },
    { service: { name: service, state: 'reloaded', use: 'service' } },
    { fetch: { src: `${dir}/binary`, dest: fleet.path('{{ inventory_hostname }}/app/fetched'), flat: true } },
    {
      block: [{ shell: 'echo out; echo err >&2; exit 4' }],
      rescue: [{ slurp: { src: `${dir}/conf` } }],
      always: [{ ping: {} }],
    },
    { shell: 'echo "$A $LC_TIME"; pwd', environment: { A: "a 'b'" }, args: { chdir: '/tmp' } },
    { shell: 'echo "$LC_TIME"', environment: { LC_TIME: 'C' } },
    { shell: 'id -un; echo $SUDO_USER $HOME', become: true, become_user: 'nobody' },
    { shell: 'echo $FLEET_HOST', delegate_to: 'db1' },
    { raw: 'echo raw 2>&1' },
    { stat: { path: '/x', no_such_argument: 1 }, ignore_errors: true },
  ]
  fleet.role('broad', tasks, [{ name: 'handle', shell: `echo handled >> ${dir}/handled` }])
}

function treeOf(fleet, host) {
  const root = fleet.path(`${host}/app`)
  const names = readdirSync(root, { recursive: true }).filter((name) => !name.includes('.git/'))
  return names
    .toSorted((a, b) => a.localeCompare(b))
    .map((name) => {
      const stats = lstatSync(`${root}/${name}`)
      const content = stats.isFile()
        ? readFileSync(`${root}/${name}`, 'latin1')
        : stats.isSymbolicLink() && readlinkSync(`${root}/${name}`)
      return [name, stats.mode, stats.size > 1000 && stats.isFile() ? content.length : content]
    })
}

/** EXEd works on web1, and plain ansible-playbook does the same on web2. */
export async function sameResults(t, { fleet, exed }) {
  fleet.write('peer/recorder.py', RECORDER)
  async function plainly(role, ...flags) {
    const env = {
      ...fleet.env,
      ANSIBLE_CALLBACK_PLUGINS: 'peer',
      ANSIBLE_STDOUT_CALLBACK: 'recorder',
      ANSIBLE_PIPELINING: '1',
    }
    const options = [
      '-i',
      'inventory',
      '--private-key',
      fleet.sshd.key,
      '-e',
      `_targets=web2 _role=${role}`,
      ...flags,
    ]
    const { stdout, stderr } = await runProgram(['ansible-playbook', ...options, 'playbooks/_deploy.yml'], {
      cwd: fleet.dir,
      env,
    })
    if (!stdout) throw new Error(stderr)
    return stdout
      .replaceAll('web2', 'web1')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
  }
  const essence = ({ status, result }) => {
    // What ssh says when a terminal closes is no part of the result.
    const fields = COMPARED.filter(
      (key) => key in result && !/onnection to \S+ closed/.test(result[key]),
    ).map((key) => [key, result[key]])
    return {
      status,
      ...Object.fromEntries(fields),
      items: result.results?.map((item) => essence({ status: item.changed, result: item })),
    }
  }

  await t.test('commands give what the shell module gives, by either executor', async (t) => {
    fleet.role(
      'commands',
      COMMANDS.map((cmd) => ({ shell: { cmd }, ignore_errors: true })),
    )
    const expected = (await plainly('commands')).map(({ status, result: { rc, stdout, stderr } }) => ({
      status,
      rtc: rc,
      stdout,
      stderr,
    }))
    const both = await fleet.start('api', { runner: { executor: 'ssh, ansible' } })
    for (const executor of ['ssh', 'ansible']) {
      const entries = []
      for (const cmd of COMMANDS)
        entries.push((await both.get('/execute', { target: 'web1', cmd, executor })).body.web1)
      t.strictSame(
        entries.map(({ status, rtc, stdout, stderr }) => ({ status, rtc, stdout, stderr })),
        expected,
        executor,
      )
    }
  })

  await t.test('a broad role gives the same results and the same files', async (t) => {
    const repository = await createRepository(fleet)
    await repository.commit('v1')
    await mustRun(['tar', '-cf', fleet.path('archive.tar'), '-C', repository.url, 'version'])
    broadRole(fleet, repository, await installInitScript(t, fleet))
    for (const check of [false, true]) {
      const job = await exed.run('/deploy', { targets: ['web1'], role: 'broad', check })
      const peer = await plainly('broad', ...(check ? ['--check'] : []))
      t.equal(job.error, '', 'the job succeeds')
      t.strictSame(
        job.return_data.web1.filter(({ status }) => status).map(essence),
        peer.map(essence),
        check ? 'a dry run' : 'a real run',
      )
      t.strictSame(treeOf(fleet, 'web1'), treeOf(fleet, 'web2'))
    }
  })
}
