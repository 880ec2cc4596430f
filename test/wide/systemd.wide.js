// The worker's unit under a real systemd, which is the first process of namespaces of its own and knows no other unit.
import { readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import t from 'tap'
import { AS_ROOT, firstInNamespace, Fleet, waitFor } from '../../packages/testkit/dist/index.js'
import { root } from '../../scripts/setup/shell.js'

const BOOT = `set -e
group=$(findmnt -n -t cgroup2 -o TARGET | head -n 1)$(sed -n 's/^0:://p' /proc/self/cgroup)/exed-test-$$
mkdir "$group"
(echo 0 > "$group/cgroup.procs"; exec unshare --cgroup --mount --uts --ipc --pid --fork --mount-proc --kill-child sh -ec '
  mount --bind -o ro /proc/sys /proc/sys
  mount -t proc proc /mnt
  mount --bind /mnt/sys/user /proc/sys/user
  mount -t cgroup2 cgroup2 /sys/fs/cgroup
  for private in /run /var/lib /var/log; do mount -t tmpfs -o mode=755 tmpfs $private; done
  mkdir /run/upper /run/work /run/checkout
  mount --bind "$2" /run/checkout
  mount -t overlay overlay -o lowerdir=/etc,upperdir=/run/upper,workdir=/run/work /etc
  cp -r "$1/etc/exed" /etc/
  exec env -i container=test SYSTEMD_UNIT_PATH="$1/units" SYSTEMD_GENERATOR_PATH=/none \\
    /lib/systemd/systemd --unit=exed-worker@default.service --log-target=null --show-status=no
' boot "$1" "$2") </dev/null &
cat >/dev/null
kill -KILL $!
until find "$group" -depth -type d -exec rmdir {} + 2>/dev/null; do sleep 0.1; done`

// The unit has a /tmp of its own, so it finds neither the sandbox nor the checkout there.
process.env.TMPDIR = '/dev/shm'
const fleet = await Fleet.create()
await fleet.useRedis()
fleet.write('boxed/inventory', 'here ansible_connection=local\n')
fleet.conf['project.boxed'] = { workdir: fleet.path('boxed') }
const api = await fleet.start('api')
// Without links, nothing on the host notices that the worker has gone.
const conf = fleet.configure({
  runner: { executor: 'ansible' },
  ansible: { workdir: fleet.dir, accelerate: false },
  'project.boxed': { sandbox: true },
})
fleet.write(
  'etc/exed/exed.conf',
  `${readFileSync(conf, 'utf8')}\n[log]\nerror_log = ${fleet.path('worker.log')}\n`,
)
fleet.write(
  'etc/exed/environment',
  `PATH=/run/checkout/bin:${dirname(process.execPath)}:${process.env.PATH}\nLANG=C.UTF-8\n`,
)
fleet.write('units/exed-worker@.service', readFileSync(`${root}etc/exed-worker@.service`))
fleet.write(
  'units/exed-worker@.service.d/test.conf',
  `[Service]\nUser=root\nStandardOutput=null\nStandardError=null\n`,
)
for (const target of ['sysinit', 'basic'])
  fleet.write(`units/${target}.target`, '[Unit]\nDefaultDependencies=no\n')
const systemd = fleet.spawn([...AS_ROOT, 'sh', '-c', BOOT, 'boot', fleet.dir, root])
t.teardown(async () => {
  systemd.process.stdin.end()
  await systemd.exited
  await fleet.close()
})

const starts = () =>
  fleet
    .read('worker.log')
    .split('\n')
    .filter((line) => line.includes('is ready')).length
await waitFor('the worker', () => starts() === 1 || !systemd.alive)
t.equal(starts(), 1, 'the unit starts a worker', { stderr: systemd.stderr })

await t.test('it allows a sandbox, which hides its config', async (t) => {
  const job = await api.run('/execute', { project: 'boxed', targets: ['here'], cmd: 'ls . /etc/exed' })
  t.equal(job.return_data.here[0].stdout, '.:\ninventory\n\n/etc/exed:', job.error)
})

await t.test(
  "a killed worker's command is stopped before its host is released, and the worker comes back",
  async (t) => {
    const gate = fleet.gate('unit')
    fleet.role('slow', [{ shell: gate.cmd }])
    const jid = await api.submit('/deploy', { targets: ['web1'], role: 'slow' })
    await gate.reached()
    const worker = fleet.spawn([
      ...AS_ROOT,
      'pkill',
      '-KILL',
      '--parent',
      `${firstInNamespace(systemd.pid)}`,
      '-f',
      'exed worker',
    ])
    t.equal(await worker.exited, 0, 'the worker was killed')
    t.equal((await api.ended(jid)).phase, 'lost')
    t.notOk(gate.isRunning(), 'the command has ended')
    t.equal((await api.run('/ping', { targets: ['web1'] })).phase, 'done', 'a new worker takes jobs')
  },
)
