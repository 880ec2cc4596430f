import { existsSync, mkdirSync } from 'node:fs'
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

const SFTP_SERVERS = ['lib/openssh', 'libexec/openssh', 'lib/ssh', 'libexec'].map(
  (path) => `/usr/${path}/sftp-server`,
)

/**
 * An OpenSSH server on loopback that lets in the current user, but keeps out of that user's home.
 * `path` is the PATH of its logins, and `through` a command that starts it. `settings` win over its own.
 * FLEET_PYTHONPATH, if it is set, is the PYTHONPATH of its logins.
 */
export async function startSshd(
  box: Sandbox,
  name = 'sshd',
  { path = '$PATH', through = [] as string[], settings = '' } = {},
): Promise<Sshd> {
  const { FLEET_PYTHONPATH } = process.env
  const ownHome = `AcceptEnv FLEET_HOST FLEET_HOME
SetEnv HOME=${box.path(name)} ${FLEET_PYTHONPATH ? `PYTHONPATH=${FLEET_PYTHONPATH}` : ''}
ForceCommand PATH=${path}; HOME=\${FLEET_HOME:-$HOME}; cd; eval "$SSH_ORIGINAL_COMMAND"`
  const { argv, ...sshd } = await prepareSshd(box, name, `${settings}\n${ownHome}`)
  if (AS_ROOT.length === 0) mkdirSync('/run/sshd', { recursive: true })
  const child = box.spawn([...through, ...argv])
  await waitFor('sshd', () => accepts(sshd.port))
  return { ...sshd, child }
}

/** Makes a server's keys and config, in which `settings` come first and so win. Returns how to start it. */
export async function prepareSshd(box: Sandbox, name: string, settings: string) {
  const at = (file: string) => box.path(`${name}/${file}`)
  mkdirSync(box.path(name))
  for (const key of ['host_key', 'key'])
    await mustRun(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', at(key)])

  const port = await freePort()
  const config = box.write(
    `${name}/sshd_config`,
    `${settings}
ListenAddress 127.0.0.1:${port}
HostKey ${at('host_key')}
AuthorizedKeysFile ${at('key.pub')}
PidFile none
StrictModes no
PasswordAuthentication no
KbdInteractiveAuthentication no
KexAlgorithms curve25519-sha256
Subsystem sftp ${SFTP_SERVERS.find((path) => existsSync(path))}
`,
  )
  const sshd = (await mustRun(['sh', '-c', 'command -v sshd'])).trim()
  const knownHosts = box.write(`${name}/known_hosts`, `[127.0.0.1]:${port} ${box.read(at('host_key.pub'))}`)
  // Made here, so that it can be read when the server runs as root.
  const log = box.write(`${name}/log`, '')
  return { port, key: at('key'), knownHosts, argv: [sshd, '-D', '-E', log, '-f', config] }
}
