import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs'
import { dirname } from 'node:path'
import { Sandbox } from '@exed/testkit'
import fc from 'fast-check'
import t from 'tap'
import { linkSharedPaths } from '../dist/shared-paths.js'

const box = new Sandbox()
t.teardown(() => box.close())

/** Every path at or below a directory, with its content or its target. Links are not followed. */
function contentsOf(path) {
  const stats = lstatSync(path, { throwIfNoEntry: false })
  if (!stats) return []
  if (stats.isDirectory())
    return [`${path}/`, ...readdirSync(path).flatMap((name) => contentsOf(`${path}/${name}`))]
  return [`${path}: ${stats.isFile() ? readFileSync(path, 'utf8') : `-> ${readlinkSync(path)}`}`]
}

/** `tree` is what the repository has: a text for a file, and { to } for a link. */
function release(id, tree, shared) {
  const root = box.path(`app/releases/${id}`)
  for (const directory of [root, box.path('app/shared')]) mkdirSync(directory, { recursive: true })
  const entries = tree.filter(
    ([path], index) =>
      !tree
        .slice(0, index)
        .some(([other]) => `${path}/`.startsWith(`${other}/`) || other.startsWith(`${path}/`)),
  )
  for (const [path, what] of entries) {
    mkdirSync(dirname(`${root}/${path}`), { recursive: true })
    if (what.to) symlinkSync(what.to, `${root}/${path}`)
    else box.write(`${root}/${path}`, what)
  }
  const env = { PATH: process.env.PATH, app: box.path('app'), release: root }
  return {
    root,
    ...spawnSync('/bin/sh', ['-c', `set -eu\n${linkSharedPaths(shared)}`], { env, encoding: 'utf8' }),
  }
}

t.beforeEach(() => rmSync(box.path('app'), { recursive: true, force: true }))

await t.test('a path within another keeps what was uploaded there', async (t) => {
  release(1, [['storage/app/.keep', 'x']], ['storage'])
  box.write('app/shared/storage/app/upload', 'photo')
  for (const [id, shared] of [
    ['storage', 'storage/app'],
    ['storage/app', 'storage', 'storage/logs'],
    ['storage/app'],
  ].entries()) {
    const { root, stderr } = release(id + 2, [['storage/app/.keep', 'x']], shared)
    t.strictSame([stderr, box.read(`${root}/storage/app/upload`)], ['', 'photo'], `${shared}`)
  }
  t.ok(lstatSync(box.path('app/shared/storage/logs')).isDirectory(), 'a new one within it is made')
})

await t.test('a link on the way is refused by name, and one that points at itself is mended', async (t) => {
  t.match(release(1, [['storage', { to: box.dir }]], ['storage/app']), {
    status: 1,
    stderr: /storage is a link in the repository/,
  })
  symlinkSync(box.path('app/shared/log'), box.path('app/shared/log'))
  t.ok(existsSync(`${release(2, [], ['log']).root}/log/`), 'it is a directory again')
})

await t.test('no series of releases deletes what is shared, or touches anything outside', async (t) => {
  for (const file of ['a/a/file', 'a/b', 'b/c.d']) box.write(`outside/${file}`, 'not ours')
  const path = fc
    .array(fc.constantFrom('a', 'b', 'c.d'), { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join('/'))
  const target = fc.constantFrom(
    box.path('outside'),
    '../../../outside',
    '../../../../outside/a',
    '../../shared',
    '..',
    '.',
    'a',
    'b/a',
  )
  const tree = fc.array(fc.tuple(path, fc.oneof(fc.constant('from git'), fc.record({ to: target }))), {
    maxLength: 4,
  })
  const shared = fc.array(
    fc.oneof(
      path,
      path.map((text) => `${text}/`),
    ),
    { minLength: 1, maxLength: 4 },
  )

  const property = fc.property(
    fc.array(fc.tuple(tree, shared), { minLength: 2, maxLength: 4 }),
    (releases) => {
      rmSync(box.path('app'), { recursive: true, force: true })
      const outside = contentsOf(box.path('outside'))
      for (const [id, [files, paths]] of releases.entries()) {
        const before = contentsOf(box.path('app'))
        const { root, status } = release(id, files, paths)
        const after = new Set(contentsOf(box.path('app')))
        assert.deepEqual(
          before.filter((entry) => !after.has(entry)),
          [],
          'something was lost',
        )
        assert.deepEqual(contentsOf(box.path('outside')), outside)
        const added = [...after].filter(
          (entry) => !before.includes(entry) && entry.includes('/releases/') && !entry.startsWith(root),
        )
        assert.deepEqual(
          added.filter((entry) => !entry.endsWith('/releases/')),
          [],
          'another release was changed',
        )
        for (const each of status === 0 ? paths : []) {
          const kept = box.path(`app/shared/${each}`)
          if (existsSync(kept))
            assert.equal(realpathSync(`${root}/${each.replace(/\/$/, '')}`), realpathSync(kept))
        }
        // Users upload into every shared directory.
        for (const entry of contentsOf(box.path('app/shared')))
          if (entry.endsWith('/')) box.write(`${entry}upload${id}`, 'photo')
      }
    },
  )
  t.doesNotThrow(() => fc.assert(property, { seed: 13, numRuns: Number(process.env.EXED_FUZZ_RUNS ?? 150) }))
})
