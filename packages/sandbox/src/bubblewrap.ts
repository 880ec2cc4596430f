// The command line of bubblewrap, and what its refusals mean.
import type { Mount } from './layout.js'
import { realOf } from './paths.js'
import { onPath } from './system.js'

/** With a user namespace of its own, a process could get around the mount points that layout.ts relies on. */
const APART = [
  '--unshare-user',
  '--disable-userns',
  '--unshare-pid',
  '--unshare-ipc',
  '--unshare-cgroup-try',
  '--cap-drop',
  'ALL',
]

/** As the first process, it takes all others with it when it ends. That is when no fork has descriptor 9 any more. */
const WHILE_FORKS_LIVE = 'exec 8>&1; "$@" 9>&1 >&8 8>&- | cat 3<&-'

export class SandboxUnavailable extends Error {
  constructor(
    readonly why: string,
    readonly remedy: string,
  ) {
    super(`its sandbox cannot be made: ${why}; ${remedy}`)
  }
}

export interface Tools {
  bwrap: string
  flock: string
}

export function findTools(): Tools {
  if (process.platform !== 'linux') throw new SandboxUnavailable('that takes Linux', 'run it on Linux')
  const [bwrap, flock] = [onPath('bwrap'), onPath('flock')]
  if (bwrap && flock) return { bwrap, flock }
  const missing = bwrap ? 'util-linux' : 'bubblewrap'
  throw new SandboxUnavailable(
    `${missing} is not installed`,
    `install it, as with "apt-get install ${missing}"`,
  )
}

export function refusalIn(stderr: string): SandboxUnavailable {
  const why = stderr.trim().split('\n').at(-1) || 'bubblewrap gave no reason'
  const remedy = /Unknown option|setuid/.test(why)
    ? 'install bubblewrap 0.8 or later, without the setuid bit'
    : /namespace|uid map|mount proc|max_user|not permitted|slave/i.test(why)
      ? 'let this account make user namespaces, as "What a sandbox needs" in docs/sandbox.md says'
      : 'check that this account can reach the paths of workdir, sandbox_read and sandbox_write'
  return new SandboxUnavailable(why, remedy)
}

function optionsFor([at, mount]: [string, Mount]): string[] {
  switch (mount.kind) {
    case 'read':
      return ['--ro-bind', mount.from, at]
    case 'write':
      return ['--bind', mount.from, at]
    case 'entry':
      // A pull may have put a link in its place.
      return realOf(mount.from) === mount.from ? ['--ro-bind-try', mount.from, at] : []
    case 'link':
      return ['--symlink', mount.target, at]
    default:
      return ['--tmpfs', at]
  }
}

export interface Start {
  cwd?: string
  env: Record<string, string | undefined>
  outlives?: boolean
}

/** They go through a pipe, since the variables would otherwise show in the process list. */
export function optionsOf(mounts: [string, Mount][], { cwd = '/', env, outlives }: Start): string {
  const empty = mounts.flatMap(([at, { kind }]) => (kind === 'empty' ? at : []))
  const words = [
    ...APART,
    outlives ? '--as-pid-1' : '--die-with-parent',
    '--proc',
    '/proc',
    '--dev',
    '/dev',
    ...mounts.flatMap(optionsFor),
    ...['/', ...empty].flatMap((at) => ['--remount-ro', at]),
    ...Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : ['--setenv', name, value])),
    '--chdir',
    cwd,
  ]
  // The project has a say in some of them, and could otherwise add options of its own.
  if (words.some((word) => typeof word !== 'string' || word.includes('\0')))
    throw new Error('a variable or a directory is not a text, or has a NUL character in it')
  return words.map((word) => `${word}\0`).join('')
}

/** One that outlives EXEd holds `lock` for as long as it runs. */
export function commandOf({ bwrap, flock }: Tools, argv: readonly string[], lock?: string): string[] {
  const start = [bwrap, '--args', '4', '--']
  if (!lock) return [...start, ...argv]
  return [flock, '--shared', '--close', lock, ...start, '/bin/sh', '-c', WHILE_FORKS_LIVE, 'exed', ...argv]
}
