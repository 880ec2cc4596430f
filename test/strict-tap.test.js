import t from 'tap'
import { runProgram } from '../packages/testkit/dist/index.js'
import { root } from '../scripts/setup/shell.js'

for (const [assertion, said] of [
  ['hasStrict({ a: [1] }, { a: [] })', /^not ok 1 .*matches any list/m],
  ["notMatch({ a: 'secret' }, /secret/)", /^not ok 1 .*is not text/m],
  ["match({ a: [] }, { a: [] }); t.notMatch('a', 'b')", /^ok 1 .*\nok 2 /m],
]) {
  const argv = ['--import=./scripts/test/strict-tap.js', '--input-type=module', '--eval']
  const program = `import tap from 'tap'; tap.test('case', async (t) => { t.${assertion} })`
  const { stdout } = await runProgram([process.execPath, ...argv, program], { cwd: root })
  t.match(stdout.replace(/^ +/gm, ''), said, assertion)
}
