// The package, installed as a user would, on the oldest Node that it names, on one just below, and on the newest.
import { existsSync, mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import t from 'tap'
import { mustRun, runProgram, Sandbox, Server } from '../../packages/testkit/dist/index.js'
import { OLDEST_NODE } from '../../scripts/setup/node.js'
import { root } from '../../scripts/setup/shell.js'

// Packing builds lib/ anew, and another test may be packing too.
const ALONE = ['flock', `${root}package.json`]
const box = new Sandbox()
t.teardown(() => box.close())
const pack = async (what, cwd) =>
  box.path(
    (await mustRun([...ALONE, 'npm', 'pack', '--silent', '--pack-destination', box.dir, what], { cwd }))
      .trim()
      .split('\n')
      .at(-1),
  )

/** An environment in which `node` is that version, from npm. */
async function withNode(wanted) {
  const name = `node-${process.platform}-${process.arch}`
  const version = (await mustRun(['npm', 'view', `${name}@${wanted}`, 'version'])).trim()
  const node = `${root}.cache/node-${version}/bin/node`
  if (!existsSync(node)) {
    mkdirSync(dirname(dirname(node)), { recursive: true })
    await mustRun([
      'tar',
      '-xf',
      await pack(`${name}@${version}`, box.dir),
      '--strip-components=1',
      '-C',
      dirname(dirname(node)),
    ])
  }
  return { PATH: `${dirname(node)}:${process.env.PATH}` }
}

const tarball = await pack('.', root)
const bin = box.path('prefix/bin/exed')

await t.test(`every dependency supports Node ${OLDEST_NODE}`, async (t) => {
  const install = [
    'npm',
    'install',
    '--global',
    '--prefix',
    box.path('prefix'),
    '--engine-strict',
    '--prefer-offline',
    '--no-audit',
    tarball,
  ]
  const { code, stderr } = await runProgram(install, {
    cwd: box.dir,
    env: await withNode(`${OLDEST_NODE}.0`),
  })
  t.strictSame([code, stderr.includes('EBADENGINE')], [0, false], 'it installs', { stderr })
})

for (const version of [`${OLDEST_NODE}.0`, '22.11.0', 'latest']) {
  await t.test(`it works on Node ${version}, without a warning`, async (t) => {
    const [cwd, env] = [box.path(version), { ...(await withNode(version)), EXED_API_LISTEN_PORT: '0' }]
    const token = /exed_\S+/.exec(await mustRun([bin, 'init', cwd], { env }))[0]
    await mustRun([bin, 'plugin', 'new', 'task', 'outside'], { cwd, env })
    const server = await new Server(box.spawn([bin, 'up'], { cwd, env })).ready()
    const exed = (...args) =>
      runProgram([bin, ...args], { env: { ...env, EXED_URL: server.url, EXED_TOKEN: token } })
    t.match(await exed('deploy', 'web1', 'site', '-e', '{"a": 2.0}'), { code: 0, stdout: /done/ }, 'a deploy')
    t.match(await exed('task', 'web1', 'outside'), { code: 0, stdout: /% used/, stderr: /^$/ }, 'a plugin')
    t.match(await exed('schedules', 'put', 'a', '@midnight', 'ping', 'web', '--tz', 'Asia/Kolkata'), {
      stdout: /00:00:00/,
    })
    for (const path of ['/ui/main.js', '/docs/static/index.css'])
      t.equal((await server.get(path)).status, 200, path)
    t.strictSame([await server.child.stop(), server.child.stderr], [0, ''])
  })
}

await t.test('an older Node is told so', async (t) => {
  const env = await withNode('20.11.1')
  for (const argv of [
    [bin, '-v'],
    ['node', `${root}scripts/setup.js`],
  ])
    t.match(
      await runProgram(argv, { env }),
      { code: 1, stderr: /this is Node 20.11.1, and EXEd needs 20.12 or later\n$/ },
      argv[1],
    )
})
