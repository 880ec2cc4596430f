import { existsSync } from 'node:fs'
import { AS_ROOT, type Child, mustRun } from './child.js'
import type { Sandbox } from './sandbox.js'
import { accepts, freePort, waitFor } from './wait.js'

export interface Sshd {
  port: number
  child: Child
  /** The private key that it lets in. */
  key: string
  knownHosts: string
}

/** An OpenSSH server on loopback that lets in the current user. */
export async function startSshd(box: Sandbox, name = 'sshd'): Promise<Sshd> {
  const at = (file: string) => box.path(`${name}/${file}`)
  // A home of its own keeps the user's login scripts out of the tests.
  box.write(`${name}/home/.hushlogin`, '')
  for (const key of ['host_key', 'key'])
    await mustRun(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', at(key)])
  if (AS_ROOT.length === 0 && !existsSync('/run/sshd')) await mustRun(['mkdir', '-p', '/run/sshd'])

  const port = await freePort()
  const config = box.write(
    `${name}/sshd_config`,
    `ListenAddress 127.0.0.1:${port}
HostKey ${at('host_key')}
AuthorizedKeysFile ${at('key.pub')}
PidFile none
StrictModes no
PasswordAuthentication no
KbdInteractiveAuthentication no
KexAlgorithms curve25519-sha256
AcceptEnv FLEET_HOST
SetEnv HOME=${at('home')}
Subsystem sftp internal-sftp
`,
  )
  const sshd = (await mustRun(['sh', '-c', 'command -v sshd'])).trim()
  const child = box.spawn([sshd, '-D', '-E', at('log'), '-f', config])
  await waitFor('sshd', () => accepts(port))
  const knownHosts = box.write(`${name}/known_hosts`, `[127.0.0.1]:${port} ${box.read(at('host_key.pub'))}`)
  return { port, child, key: at('key'), knownHosts }
}
