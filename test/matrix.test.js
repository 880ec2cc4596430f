import { readFileSync } from 'node:fs'
import { braceExpand, match } from 'minimatch'
import t from 'tap'
import { NEWEST, OLDEST, RELEASES } from '../scripts/setup/ansible-releases.js'
import { SALT_RELEASES } from '../scripts/setup/salt-releases.js'
import { root } from '../scripts/setup/shell.js'
import { LONGEST, ONLINE, SUITES } from '../scripts/test/matrix.js'
import { PARTS, scriptsIn, TEST_FILES } from '../scripts/test/plan.js'

const ci = [...PARTS.newest, ...PARTS.wide]
const platformsOf = (file, runs) =>
  runs.filter((run) => run.file === file).map(({ platform }) => platform.name)

await t.test('CI runs every test file', async (t) => {
  const usesTap = (file) => /^import .* from 'tap'$/m.test(readFileSync(root + file, 'utf8'))
  const tests = new Set([...TEST_FILES, ...scriptsIn().filter(usesTap)])
  t.strictSame([...tests].filter((file) => platformsOf(file, ci).length === 0).toSorted(), [
    // The tests of plugins run these, where the plugins are installed.
    'examples/plugins/example-executor/index.test.js',
    'examples/plugins/example-task/index.test.js',
    // The image's test runs this in a network of its own.
    'test/image/runs.js',
  ])
})

await t.test('and each once, but for the differential suite', async (t) => {
  const differential = TEST_FILES.filter((file) => file.includes('/differential/'))
  t.ok(differential.length > 0)
  t.strictSame(
    TEST_FILES.filter((file) => platformsOf(file, ci).length > 1),
    differential,
  )
  for (const file of differential) {
    const sandboxed = file.endsWith('.test.js') ? [`Ansible ${OLDEST} in a sandbox`] : []
    t.strictSame(platformsOf(file, ci), [`Ansible ${NEWEST}`, `Ansible ${OLDEST}`, ...sandboxed], file)
  }
})

await t.test('the whole matrix has every release that can be installed', async (t) => {
  const used = new Set(PARTS.all.map(({ platform }) => platform.name))
  const known = [
    ...Object.keys(RELEASES).map((release) => `Ansible ${release}`),
    ...Object.keys(SALT_RELEASES).map((release) => `Salt ${release}`),
  ]
  t.strictSame(
    known.filter((name) => !used.has(name)),
    [],
  )
})

await t.test('no pattern is left over from a file that has moved', async (t) => {
  const patterns = [
    ...LONGEST,
    ...ONLINE,
    ...SUITES.flatMap(({ files, except = [] }) => [...files, ...except]),
  ]
  t.strictSame(
    patterns
      .flatMap((pattern) => braceExpand(pattern))
      .filter((pattern) => match(TEST_FILES, pattern).length === 0),
    [],
  )
})
