import { appendFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { Fleet, mustRun, runProgram } from '@exed/testkit'
import t from 'tap'
import { root as ROOT } from '../../../scripts/setup/shell.js'
import { Repository } from '../../../test/support/repository.js'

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

for (const [kind, ...flags] of [['task'], ['task', '--typescript'], ['executor', '--typescript']]) {
  await t.test(
    `a new ${kind} ${flags.join()} is built on another machine, packed and installed`,
    async (t) => {
      const place = fleet.path(`shipped-${kind}${flags.length}`)
      const author = dirname(fleet.write(`${place}/author/exed.conf`, ''))
      await fleet.exed(['plugin', 'new', kind, 'Shipped', ...flags], { cwd: author })
      t.match((await fleet.exed(['plugin', 'list'], { cwd: author })).stdout, /Shipped/, 'it loads at once')

      const source = await Repository.create(fleet, `${author}/modules/Shipped`, {})
      await t.rejects(source.git('grep', '-F', ROOT), /ended with 1/, 'no file has a path of this machine')
      const clone = `${place}/clone`
      await source.git('clone', '-q', '.', clone)
      const npm = (cwd, ...args) =>
        mustRun(['npm', '--no-audit', '--prefer-offline', ...args], {
          cwd,
          env: { PATH: `${ROOT}bin:${process.env.PATH}` },
        })
      await npm(clone, 'install')
      t.match(await npm(clone, 'test'), /pass [1-9]/)
      const tarball = (await npm(clone, 'pack', '--silent')).trim()
      t.equal(tarball, 'exed-plugin-shipped-0.1.0.tgz')

      const operator = dirname(fleet.write(`${place}/operator/exed.conf`, ''))
      await npm(operator, 'install', `${clone}/${tarball}`)
      t.match(await fleet.exed(['plugin', 'list'], { cwd: operator }), {
        stdout: new RegExp(`^${kind} +Shipped .*operator/node_modules/exed-plugin-shipped/`, 'm'),
        stderr: /^$/,
      })
      if (flags.length === 0) return
      appendFileSync(`${clone}/src/index.ts`, 'export const wrong: string = Status.ok\n')
      await t.rejects(npm(clone, 'run', 'build'), /not assignable to type 'string'/, 'the types are checked')
    },
  )
}
