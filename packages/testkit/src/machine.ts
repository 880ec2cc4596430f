import { AS_ROOT, firstInNamespace, mustRun } from './child.js'
import type { Sandbox } from './sandbox.js'
import { prepareSshd, type Sshd } from './sshd.js'
import { accepts, waitFor } from './wait.js'

/** A host that has its own /etc, /home and processes, so that a test can change its users and settings. */
export interface Machine extends Sshd {
  /** Its variables for the inventory. It lets root in, and any other user with the same key. */
  variables: Record<string, string | number>
  /** Runs a shell command on it as root, without a login, and returns what that printed. */
  run(command: string): Promise<string>
}

// The first process of the namespace: it reaps orphans while it waits, and all ends when its input does.
const BOOT = `set -e
mount -t tmpfs tmpfs "$1"
mkdir "$1/upper" "$1/work"
mount -t overlay overlay -o "lowerdir=/etc,upperdir=$1/upper,workdir=$1/work" /etc
for private in /home /run /var/log /var/mail; do mount -t tmpfs -o mode=755 tmpfs $private; done
mkdir -p /run/sshd /home/root
sed -i 's|^\\(root:[^:]*:0:0:[^:]*\\):[^:]*|\\1:/home/root|' /etc/passwd
shift
"$@" &
cat`

/** An sshd with PAM, in namespaces of its own. It needs root, or sudo without a password. */
export async function startMachine(box: Sandbox, name = 'machine', settings = ''): Promise<Machine> {
  const { argv, ...sshd } = await prepareSshd(box, name, `UsePAM yes\n${settings}`)
  const layers = box.path(`${name}/layers`)
  box.write(`${layers}/.keep`, '')
  const unshare = ['unshare', '--mount', '--pid', '--fork', '--mount-proc', '--kill-child']
  const child = box.spawn([...AS_ROOT, ...unshare, 'sh', '-c', BOOT, 'boot', layers, ...argv])
  await waitFor(`the machine ${name}`, async () => !child.alive || accepts(sshd.port))
  if (!child.alive) throw new Error(`the machine ${name} did not start: ${child.stderr}`)
  const enter = [...AS_ROOT, 'nsenter', '--mount', '--pid', `--target=${firstInNamespace(child.pid)}`]
  return {
    ...sshd,
    child,
    variables: {
      ansible_host: '127.0.0.1',
      ansible_port: sshd.port,
      ansible_user: 'root',
      ansible_ssh_private_key_file: sshd.key,
      ansible_ssh_extra_args: `-o UserKnownHostsFile=${sshd.knownHosts}`,
    },
    run: (command) => mustRun([...enter, 'sh', '-c', command]),
  }
}
