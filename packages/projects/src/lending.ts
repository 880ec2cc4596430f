// Commits that one process sends to another, when the repository is down or has dropped them.
import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '@exed/core'
import { COMMIT, type Mirror } from '@exed/git'

/** How long the repository has to give a commit before other processes are asked too. */
const HEAD_START_MS = 3000
/** After a commit's id, it asks for the LFS files. Older processes take no notice of such a wish. */
const LARGE_FILES = '+lfs'

type Borrow = (wish: string) => Promise<Buffer | undefined>

/** From the repository or from another process, whichever is first. */
export async function fetchOrBorrow(mirror: Mirror, commit: string, borrow: Borrow): Promise<void> {
  let fetched = false
  const fetching = mirror.obtain(commit).then(() => void (fetched = true))
  async function parcel(wish: string): Promise<Buffer> {
    const lent = await borrow(wish)
    if (!lent) throw new Error('no other process has it')
    return lent
  }
  const borrowing = Promise.race([
    fetching.catch(() => {}),
    sleep(HEAD_START_MS, undefined, { ref: false }),
  ]).then(async () => {
    if (fetched) return
    if (!(await mirror.hasHistory(commit))) await mirror.unbundle(commit, await parcel(commit))
    if (!(await mirror.has(commit))) await mirror.unpackLargeFiles(commit, await parcel(commit + LARGE_FILES))
    if (!(await mirror.has(commit))) throw new Error('no other process has it')
  })
  await Promise.any([fetching, borrowing]).catch(({ errors }: AggregateError) => {
    throw new Error(`the commit ${commit} cannot be fetched: ${errors.map(messageOf).join('; ')}`)
  })
}

/** The way to pack what another process wishes for, if this mirror has it. */
export async function packerFor(mirror: Mirror, wish: string): Promise<(() => Promise<Buffer>) | undefined> {
  const commit = wish.replace(LARGE_FILES, '')
  if (!COMMIT.test(commit) || !(await mirror.has(commit))) return undefined
  return () => (wish === commit ? mirror.bundle(commit) : mirror.packLargeFiles(commit))
}
