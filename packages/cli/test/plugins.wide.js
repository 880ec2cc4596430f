import { readFileSync } from 'node:fs'
import { Fleet, runProgram } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())

for (const kind of ['task', 'executor']) {
  await t.test(`a new ${kind} plugin passes its own test as it stands`, async (t) => {
    t.equal((await fleet.exed(['plugin', 'new', kind, `my-${kind}`])).code, 0)
    const { code, stdout } = await runProgram(['npm', 'test'], { cwd: fleet.path(`modules/my-${kind}`) })
    t.equal(code, 0, code === 0 ? 'npm test passes' : stdout)
    t.match(stdout, /pass [1-9]/)
  })
}

await t.test('they are listed, and nothing is overwritten', async (t) => {
  t.match(
    (await fleet.exed(['plugin', 'list'])).stdout,
    /^executor +my-executor +-.*\ntask +my-task +my-task /m,
  )
  t.match(await fleet.exed(['plugin', 'new', 'task', 'my-task']), { code: 1, stderr: /already exists/ })
  t.match(await fleet.exed(['plugin', 'new', 'task', '../up']), {
    code: 1,
    stderr: /name starts with a letter/,
  })
})

await t.test('the tutorial works as written, here on the new executor', async (t) => {
  const tutorial = readFileSync(new URL('../../../docs/plugin-tutorial.md', import.meta.url), 'utf8')
  const [, command] = /^exed (plugin new .*)$/m.exec(tutorial)
  await fleet.exed(command.split(' '))
  const [, file, source] = /`(modules\/\S+)` with:\n\n```js\n([^]*?)```/.exec(tutorial)
  fleet.write(file, source)
  const exed = await fleet.start('up', { runner: { executor: 'my-executor' } })
  const body = JSON.parse(/-d '([^']*)'/.exec(tutorial)[1].replace('/tmp/notice', fleet.path('a notice')))
  const job = await exed.run('/tasks', body)
  t.strictSame([job.error, fleet.read('a notice')], ['', `${body.taskopts.text}\n`])
  t.strictSame((await exed.run('/tasks', body)).hosts, { web1: 1, web2: 1 }, 'the second run changes nothing')
})
