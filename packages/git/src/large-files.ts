// The files of a commit that are in Git LFS. A mirror keeps their content where git-lfs does.
import { createHash, randomUUID } from 'node:crypto'
import { statSync } from 'node:fs'
import { mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { messageOf, type Sandbox } from '@exed/core'
import { inLfs, mayBePointer, parsePointer, type Pointer } from '@exed/core/lfs'
import { git, succeeds } from './git.js'
import { type Confine, isLocal, type Remote } from './remote.js'

/** The same commit each time, so that none pile up. */
const NOBODY = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'EXEd'],
    [`GIT_${role}_EMAIL`, 'exed@localhost'],
    [`GIT_${role}_DATE`, '@0 +0000'],
  ]),
)

export interface LargeFile extends Pointer {
  /** From the top of the project's repository. */
  path: string
  /** The id of the pointer itself. */
  blob: string
}

export const contentPath = (mirror: string, { oid }: Pointer) =>
  join(mirror, 'lfs', 'objects', oid.slice(0, 2), oid.slice(2, 4), oid)

export const isHere = (mirror: string, file: Pointer) =>
  statSync(contentPath(mirror, file), { throwIfNoEntry: false })?.size === file.size

/** By their content, since a pointer is of no use to a host whatever .gitattributes says. Not those of submodules. */
export async function largeFilesOf(mirror: string, commit: string, prefix: string): Promise<LargeFile[]> {
  const listing = await git(mirror, ['ls-tree', '-r', '-l', '-z', commit])
  const small = [...listing.matchAll(/(?<=^|\0)100\d+ blob (\w+) +(\d+)\t([^\0]*)/g)].filter(([, , size]) =>
    mayBePointer(Number(size)),
  )
  if (small.length === 0) return []
  const mark = randomUUID()
  const input = small.map(([, blob]) => `${blob}\n`).join('')
  const contents = (await git(mirror, ['cat-file', `--batch=${mark}`], { input })).split(`${mark}\n`).slice(1)
  return small.flatMap(([, blob, , path], index) => {
    const pointer = parsePointer(contents[index]!)
    return pointer ? { ...pointer, blob: blob!, path: prefix + path } : []
  })
}

export interface Source {
  confine?: Confine
  remote: Remote
  url: string
  commit: string
  signal: AbortSignal
}

/** Throws, with their names, unless all of them are in the mirror afterwards. */
export async function fetchLargeFiles(mirror: string, files: LargeFile[], source: Source): Promise<void> {
  const missing = () => files.filter((file) => !isHere(mirror, file))
  if (missing().length === 0) return
  const complaint = (await succeeds(git(mirror, ['lfs', 'version'])))
    ? await download(mirror, missing(), source).then(() => 'the server did not give it', messageOf)
    : 'git-lfs is not installed'
  const paths = missing().map(({ path }) => path)
  if (paths.length > 0)
    throw new Error(
      `${inLfs(paths)}, and cannot be fetched (lfs_skip lists what jobs do not need): ${complaint}`,
    )
}

async function download(mirror: string, files: LargeFile[], source: Source): Promise<void> {
  const { remote, url, commit, signal, confine } = source
  // git-lfs fetches by commit, so it is given one that has just these.
  const input = [...new Set(files.map(({ blob }) => `100644 blob ${blob}\t${blob}\n`))].join('')
  const tree = (await git(mirror, ['mktree'], { input })).trim()
  const list = (
    await git(mirror, ['commit-tree', '--no-gpg-sign', '-m', 'LFS', tree], { env: NOBODY })
  ).trim()
  const server = await git(mirror, ['config', '--blob', `${commit}:.lfsconfig`, 'lfs.url']).catch(() => '')
  if (server && isLocal(server) && !isLocal(remote.url))
    throw new Error('its .lfsconfig names a path of this machine')
  const settings = [
    `remote.origin.url=${url.startsWith('/') ? pathToFileURL(url).href : url}`,
    'lfs.storage=lfs',
    'lfs.fetchinclude=',
    'lfs.fetchexclude=',
    'lfs.fetchrecentalways=false',
    // The next sync tries again.
    'lfs.transfer.maxretries=2',
    ...(server ? [`lfs.url=${server.trim()}`] : []),
  ]
  const fetch = (sandbox?: Sandbox) =>
    remote.git(mirror, ['lfs', 'fetch', 'origin', list], { settings, signal, sandbox })
  await (confine && (server || url !== remote.url) ? confine(mirror, fetch) : fetch())
}

/** Takes in the contents of the files, which stand one after another. */
export async function storeLargeFiles(mirror: string, files: Pointer[], contents: Buffer): Promise<void> {
  let start = 0
  for (const file of files) {
    const content = contents.subarray(start, (start += file.size))
    if (createHash('sha256').update(content).digest('hex') !== file.oid)
      throw new Error('another process sent other LFS files; give all the same lfs_skip')
    const path = contentPath(mirror, file)
    const draft = `${path}.${randomUUID()}`
    await mkdir(dirname(path), { recursive: true })
    try {
      await writeFile(draft, content)
      await rename(draft, path)
    } finally {
      await rm(draft, { force: true })
    }
  }
}
