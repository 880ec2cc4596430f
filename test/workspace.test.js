import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { root } from '../scripts/setup/shell.js'
import { scriptsIn } from '../scripts/test/plan.js'

const manifest = (folder) => JSON.parse(readFileSync(`${root}${folder}/package.json`, 'utf8'))
const packageOf = (path) => /^packages\/([^/]+)\//.exec(path)?.[1]

const imports = scriptsIn().flatMap((file) =>
  [
    ...readFileSync(root + file, 'utf8').matchAll(/^(?:import(?! type)|export|\}).* from '(\.[^']*\.js)'$/gm),
  ].map(([, path]) => ({ file, target: join(dirname(file), path) })),
)

await t.test("nothing reaches into another package's files", async (t) => {
  // What lies outside the packages has no links to them, and so names their entry points by path.
  const isAllowed = ({ file, target }) =>
    !packageOf(target) ||
    (packageOf(file)
      ? packageOf(file) === packageOf(target)
      : /^packages\/[^/]+\/dist\/index\.js$/.test(target))
  t.ok(imports.length > 500, 'the imports were found')
  t.strictSame(
    imports.filter((each) => !isAllowed(each)),
    [],
  )
})

await t.test('what the tests and the benchmarks import is there', async (t) => {
  t.strictSame(
    imports.filter(({ file, target }) => /(^|\/)(test|bench)\//.test(file) && !existsSync(root + target)),
    [],
  )
})

await t.test("the package lists the workspace's third-party dependencies, and only those", async (t) => {
  const all = readdirSync(`${root}packages`).flatMap((name) =>
    Object.entries(manifest(`packages/${name}`).dependencies ?? {}),
  )
  t.strictSame(
    manifest('').dependencies,
    Object.fromEntries(all.filter(([name]) => !name.startsWith('@exed/'))),
  )
})
