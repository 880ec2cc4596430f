import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import t from 'tap'
import { mustRun, runProgram, Sandbox, Server } from '../packages/testkit/dist/index.js'

const root = fileURLToPath(new URL('..', import.meta.url))
// Packing builds lib/ anew, and another test may be packing too.
const ALONE = ['flock', `${root}package.json`]
const box = new Sandbox()
t.teardown(() => box.close())

async function pack(folder) {
  const printed = await mustRun([...ALONE, 'npm', 'pack', '--silent', '--pack-destination', box.dir], {
    cwd: root + folder,
  })
  return box.path(printed.trim().split('\n').at(-1))
}

const tarballs = [await pack(''), await pack('packages/core'), await pack('packages/testkit')]
box.write('app/package.json', '{ "type": "module" }')
await mustRun(
  ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts', ...tarballs],
  { cwd: box.path('app') },
)

await t.test('the tarball gives an exed whose init, up, run, plugins and console work', async (t) => {
  const bin = box.path('app/node_modules/.bin/exed')
  const cwd = box.path('project')
  const token = /exed_\S+/.exec(await mustRun([bin, 'init', cwd]))[0]
  await mustRun([bin, 'plugin', 'new', 'task', 'outside'], { cwd })
  const server = await new Server(box.spawn([bin, 'up'], { cwd, env: { EXED_API_LISTEN_PORT: '0' } })).ready()
  const exed = (...args) => mustRun([bin, ...args], { env: { EXED_URL: server.url, EXED_TOKEN: token } })

  t.equal(await exed('run', 'web1', '--', 'echo $EXED_HOST'), 'web1\n')
  t.match(await exed('deploy', 'web1', 'site'), /1 changed.*done/)
  t.match(await exed('task', 'web1', 'outside'), /% used/)
  t.match(await exed('task', 'web1', 'rolling-restart', '-e', 'restart_cmd=true'), /restarted/)
  t.match((await server.get('/ui/main.js')).body, 'Sign in')
  t.ok(
    readdirSync(box.path('app/node_modules/exed/lib/link/python')).includes('exed_link_server.py'),
    "the helper's source is in the package",
  )
  t.equal(await server.child.stop(), 0)

  box.write('app/node_modules/exed-plugin-lost/package.json', '{}')
  t.match(
    (await runProgram([bin, 'plugin', 'list'], { cwd })).stderr,
    'exed-plugin-lost is not loaded',
    'a plugin that was installed beside the program is not passed over in silence',
  )
})

await t.test('the SDK, the testkit and the client come with their types', async (t) => {
  box.write(
    'app/use.ts',
    `import { defineTask, Type } from '@exed/core'
import { CONFORMANCE } from '@exed/testkit'
import { Client } from 'exed/client'
export const checks: string[] = Object.keys(CONFORMANCE)
export default defineTask({ name: 'a', type: 'a', options: Type.Object({ count: Type.Integer() }), async run({ options }) {
  // @ts-expect-error
  options.count.toUpperCase()
  const client = new Client({ url: '' })
  await client.submit('deploy', { targets: ['a'], role: 'b' })
  // @ts-expect-error
  await client.submit('deploy', { targets: ['a'], cmd: 'b' })
} })`,
  )
  const options = `--strict --skipLibCheck --module nodenext --target es2023 --typeRoots ${root}node_modules/@types --types node`
  await mustRun([`${root}node_modules/.bin/tsc`, ...options.split(' '), 'use.ts'], { cwd: box.path('app') })
  t.equal(
    await mustRun(['node', '-e', "import('./use.js').then((use) => console.log(use.default.kind))"], {
      cwd: box.path('app'),
    }),
    'task\n',
  )
})
