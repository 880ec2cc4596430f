import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { launch, type Launched } from '@exed/core/launcher'

/** A supervisor takes up to this long to end its run's steps on the hosts. */
const GRACE_SECONDS = 25

/** Its input ends when EXEd does, however that dies. Each line of it lists the process groups that are alive. */
const SCRIPT = `while read -r line; do groups=$line; done
if ! "$2" --wait ${GRACE_SECONDS} "$1/lock" true; then
  for group in $groups; do kill -s KILL -- "-$group"; done
  "$2" --wait 5 "$1/lock" true
fi
rm -rf "$1" || { chmod -R u+rwx "$1"; rm -rf "$1"; }`

/** A process outside a sandbox, which ends what is left in it and removes its files. */
export class Janitor {
  readonly lock: string
  private readonly groups = new Set<number>()
  private readonly child: Launched
  private readonly ended: Promise<unknown>

  constructor(directory: string, flock: string) {
    writeFileSync((this.lock = join(directory, 'lock')), '')
    const place = { cwd: '/', env: { PATH: process.env.PATH } }
    this.child = launch(['/bin/sh', '-c', SCRIPT, 'exed-janitor', directory, flock], place, [
      'pipe',
      'ignore',
      'ignore',
    ])
    this.child.stdin?.on('error', () => {})
    this.ended = once(this.child, 'exit').catch(() => {})
    // So that the next EXEd to start leaves the directory to it.
    writeFileSync(join(directory, 'keeper'), String(this.child.pid))
  }

  /** Returns what to call when the group has ended. */
  watch(group: number): () => void {
    const tell = () => void this.child.stdin?.write(`${[...this.groups].join(' ')}\n`)
    this.groups.add(group)
    tell()
    return () => {
      this.groups.delete(group)
      tell()
    }
  }

  async finish(): Promise<void> {
    this.child.stdin?.end()
    await this.ended
  }
}
