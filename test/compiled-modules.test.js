import { readdirSync, statSync } from 'node:fs'
import { mustRun, Sandbox } from '../packages/testkit/dist/index.js'
import t from 'tap'
import { shareCompiledModules } from '../scripts/test/environment.js'

const IMPORT_FROM_ARCHIVE = `import sys, zipfile
with zipfile.ZipFile(sys.argv[1], 'w') as archive: archive.writestr('ansible/modules/some.py', 'print("ran")')
sys.path.insert(0, sys.argv[1] + '/ansible/modules')
import some`

// A helper takes a change of a folder on its path for an installation, and has its link replaced.
await t.test("one test's Python shares what it compiles, and leaves the others' path as it is", async (t) => {
  const box = new Sandbox()
  t.teardown(() => box.close())
  const folder = shareCompiledModules()
  const look = () => ({
    changed: statSync(folder, { bigint: true }).ctimeNs,
    shared: readdirSync(folder, { recursive: true }).filter((name) => /-[\da-f]{16}$/.test(name)).length,
  })
  const { changed } = look()
  const env = { PYTHONPATH: folder, PYTHONDONTWRITEBYTECODE: '' }
  t.equal(await mustRun(['/usr/bin/python3', '-c', IMPORT_FROM_ARCHIVE, box.path('a.zip')], { env }), 'ran\n')
  t.strictSame(look(), { changed, shared: 1 })
})
