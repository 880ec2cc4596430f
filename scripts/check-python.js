// Runs Pyright, which by itself passes when its patterns match no file.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { minimatch } from 'minimatch'
import { root } from './setup/shell.js'
import { filesIn } from './test/plan.js'

const sources = filesIn().filter((file) => minimatch(file, '{packages/*/python,scripts}/**/*.py'))
const { status, stdout } = spawnSync(join(root, 'node_modules', '.bin', 'pyright'), ['--stats'], {
  cwd: root,
  encoding: 'utf8',
  stdio: ['ignore', 'pipe', 'inherit'],
})
const checked = Number(/^Total files checked: (\d+)/m.exec(stdout)?.[1] ?? 0)
const hasCheckedAll = sources.length > 0 && checked >= sources.length
if (status !== 0) console.log(stdout)
console.log(`Pyright checked ${checked} files. The source has ${sources.length}.`)
process.exitCode = status === 0 && hasCheckedAll ? 0 : 1
