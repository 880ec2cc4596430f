import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Sandbox } from '@exed/testkit'
import t from 'tap'
import { Repository } from '../../../test/support/repository.js'
import { Access, inspectCheckout, Mirror, Remote, removeOrphanedTrees, Tree } from '../dist/index.js'

const box = new Sandbox()
t.teardown(() => box.close())

let count = 0
function mirrorOf(url, skips = () => false) {
  const remote = new Remote(url, new Access({ deployKeys: [] }))
  return new Mirror(box.path(`mirror${++count}`), remote, skips, new AbortController().signal)
}
const treeOf = (mirror, commit, trees = 'trees') => Tree.checkOut(mirror, commit, box.path(trees))
const read = (tree, path) => readFileSync(join(tree.path, path), 'utf8')

const role = await Repository.create(box, 'role', { 'main.yml': 'shared' })
const site = await Repository.create(box, 'site', { 'site.yml': 'one', '.gitignore': '*.log\n' })
await site.git('submodule', 'add', '-q', '../role', 'roles/shared')
const commit = await site.commit()
const mirror = mirrorOf(site.url)

await t.test('a commit comes with its submodules, and is then checked out with no server', async (t) => {
  t.strictSame(await mirror.listRefs(), {
    commits: { HEAD: commit, 'refs/heads/main': commit },
    head: 'main',
  })
  t.equal(await mirror.has(commit), false)
  await mirror.obtain(commit)
  t.equal(await mirror.has(commit), true)
  const tree = await site.whileDown(() => role.whileDown(() => treeOf(mirror, commit)))
  t.strictSame([read(tree, 'site.yml'), read(tree, 'roles/shared/main.yml')], ['one', 'shared'])
})

await t.test('a commit that is not there is named, and one on no branch is not found', async (t) => {
  await t.rejects(mirror.obtain('1'.repeat(40)), /does not have the commit 1{40}/)
  const dropped = await site.onBranch('dropped', { 'site.yml': 'two' })
  await mirror.obtain(dropped)
  await site.git('branch', '-D', 'dropped')
  const refs = await mirror.listRefs()
  t.equal(await mirror.findCommit(commit.slice(0, 8), refs), commit)
  t.equal(await mirror.findCommit(dropped.slice(0, 8), refs), undefined)
  t.equal(await mirror.has(dropped), true, 'though it is kept for the jobs that have it')
})

await t.test('a tree tells changes and gaps from files that are ignored', async (t) => {
  const tree = await treeOf(mirror, commit)
  const state = async () => [await tree.wasChanged(), await tree.hasGaps()]
  writeFileSync(join(tree.path, 'run.log'), '')
  t.strictSame(await state(), [false, false])
  writeFileSync(join(tree.path, 'site.yml'), 'edited')
  t.strictSame(await state(), [true, false])
  rmSync(join(tree.path, 'roles/shared/main.yml'))
  t.strictSame(await state(), [true, true])
  await tree.remove()
  t.equal(tree.isThere, false)
})

await t.test('only trees that nobody keeps alive are removed', async (t) => {
  const [old, fresh] = [await treeOf(mirror, commit, 'left'), await treeOf(mirror, commit, 'left')]
  utimesSync(dirname(old.path), 0, 0)
  await removeOrphanedTrees(box.path('left'))
  t.strictSame([old.isThere, fresh.isThere, readdirSync(box.path('left')).length], [false, true, 1])
})

await t.test('a mirror that cannot reach the server gets history and LFS files from another', async (t) => {
  const large = await Repository.create(box, 'large', {})
  await large.useLfs()
  const id = await large.commit({ 'a.bin': 'content', 'skipped.bin': 'other' })
  const [near, far] = [large.url, box.path('absent')].map((url) =>
    mirrorOf(url, (path) => path === 'skipped.bin'),
  )
  await near.obtain(id)
  await far.unbundle(id, await near.bundle(id))
  t.strictSame([await far.hasHistory(id), await far.has(id)], [true, false])
  await t.rejects(far.unpackLargeFiles(id, Buffer.from('altered')), /other LFS files/)
  await far.unpackLargeFiles(id, await near.packLargeFiles(id))
  const tree = await treeOf(far, id)
  t.equal(read(tree, 'a.bin'), 'content')
  t.match(read(tree, 'skipped.bin'), /^version https:/)
})

await t.test('a repository of SHA-256 objects works too', async (t) => {
  const { url, first } = await Repository.create(box, 'long', { a: 'b' }, '--object-format=sha256')
  const own = mirrorOf(url)
  await own.obtain(first)
  t.strictSame([first.length, read(await treeOf(own, first), 'a')], [64, 'b'])
})

await t.test("an operator's checkout is described, without what EXEd itself writes there", async (t) => {
  const data = dirname(box.write('site/data/redis', ''))
  t.strictSame(await inspectCheckout(site.url, [data]), {
    commit,
    branch: 'main',
    changed: false,
    changes: [],
  })
  const { changed, changes } = await inspectCheckout(site.url, [])
  t.strictSame([changed, changes], [true, [{ path: `${data}/redis`, isTracked: false }]])
  t.equal(await inspectCheckout(data, []), undefined, 'git tracks nothing there')
})
