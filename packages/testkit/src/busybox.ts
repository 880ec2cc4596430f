import { mkdirSync, realpathSync, symlinkSync } from 'node:fs'
import { userInfo } from 'node:os'
import { AS_ROOT, mustRun } from './child.js'
import type { Sandbox } from './sandbox.js'
import { type Sshd, startSshd } from './sshd.js'

const locate = async (program: string) => (await mustRun(['sh', '-c', `command -v ${program}`])).trim()

/** An sshd whose logins have nothing but BusyBox and git on their PATH, and BusyBox for /bin/sh. */
export async function startBusyBoxSshd(box: Sandbox): Promise<Sshd> {
  const [path, busybox] = [box.path('busybox'), await locate('busybox')]
  mkdirSync(path)
  await mustRun([busybox, '--install', '-s', path])
  for (const program of ['git', 'git-lfs']) symlinkSync(await locate(program), `${path}/${program}`)
  const { uid, gid } = userInfo()
  const withAsh = `mount --bind ${busybox} ${realpathSync('/bin/sh')} && exec setpriv --reuid=${uid} --regid=${gid} --init-groups "$@"`
  return startSshd(box, 'sshd', {
    path,
    through: [...AS_ROOT, 'unshare', '--mount', 'bash', '-c', withAsh, 'bash'],
  })
}
