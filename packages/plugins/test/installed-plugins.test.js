// Plugins that npm has installed, wherever it may have put them.
import { symlinkSync } from 'node:fs'
import { Fleet } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
let count = 0

const plugin = (folder, name, manifest = { keywords: ['exed-plugin'] }) => ({
  [`${folder}/package.json`]: JSON.stringify({ type: 'module', ...manifest }),
  [`${folder}/index.js`]: `import { defineTask, Type } from '@exed/core'
export default defineTask({ name: '${name}', type: '${name}', options: Type.Object({}), async run() {} })`,
})
const listing = (...names) =>
  JSON.stringify({ dependencies: Object.fromEntries(names.map((name) => [name, '1'])) })

/** The config is in etc/, and EXEd runs beside that. */
async function list(files, prepare) {
  const home = `case${++count}`
  for (const [name, text] of Object.entries({ 'etc/exed.conf': '', ...files }))
    fleet.write(`${home}/${name}`, text)
  prepare?.(fleet.path(home))
  const { code, stdout, stderr } = await fleet.exed(['plugin', 'list'], {
    cwd: fleet.path(home),
    env: { EXED_CONF: 'etc/exed.conf' },
  })
  const tasks = [...stdout.matchAll(/^task +(\S+)/gm)].map(([, name]) => name).slice(1)
  return { code, tasks: tasks.join(), stderr: stderr.replaceAll(`${fleet.path(home)}/`, '') }
}

await t.test('those that the package.json beside the config lists are loaded', async (t) => {
  const files = {
    'etc/package.json': `\ufeff${listing('exed-plugin-a', '@team/b', 'library', 'absent')}\r\n`,
    ...plugin('etc/node_modules/exed-plugin-a', 'a'),
    ...plugin('etc/node_modules/@team/b', 'b'),
    ...plugin('etc/node_modules/library', 'library', {}),
    ...plugin('etc/node_modules/brought-along', 'uninvited'),
    ...plugin('elsewhere', 'c'),
  }
  t.strictSame(await list(files), { code: 0, tasks: 'b,a', stderr: '' })
  const linked = await list({ ...files, 'etc/package.json': listing('c') }, (home) =>
    symlinkSync(`${home}/elsewhere`, `${home}/etc/node_modules/c`),
  )
  t.equal(linked.tasks, 'c', 'also as a link, as pnpm and "npm install FOLDER" make them')
})

const NAME = 'exed-plugin-a'
const PASSED_OVER = {
  'it lacks the keyword': [
    { 'etc/package.json': listing(NAME), ...plugin(`etc/node_modules/${NAME}`, 'a', {}) },
    'lacks the keyword "exed-plugin"',
  ],
  'it lacks the keyword, in the plugin directory': [
    plugin(`modules/node_modules/${NAME}`, 'a', {}),
    'lacks the keyword',
  ],
  'it is listed and not installed': [
    { 'etc/package.json': listing(NAME) },
    'is not installed: run "npm install"',
  ],
  'it is installed and not listed': [
    { 'etc/package.json': '{}', ...plugin(`etc/node_modules/${NAME}`, 'a') },
    'no package.json beside the config lists it',
  ],
  'npm went up to a parent': [
    { 'package.json': listing(NAME), ...plugin(`node_modules/${NAME}`, 'a') },
    /^exed: warning: node_modules\/exed-plugin-a is not loaded.*"npm init -y" and "npm install" in etc\n$/,
  ],
  'the package.json is broken': [{ 'etc/package.json': '{' }, 'cannot read etc/package.json'],
}
for (const [why, [files, stderr]] of Object.entries(PASSED_OVER)) {
  await t.test(`there is a warning if ${why}`, async (t) => {
    t.match(await list(files), { code: 0, tasks: /^$/, stderr })
  })
}

await t.test('a copy in the plugin directory wins', async (t) => {
  const files = {
    'etc/package.json': listing(NAME),
    ...plugin(`etc/node_modules/${NAME}`, 'a'),
    ...plugin('modules/a', 'a'),
  }
  t.match(await list(files), { code: 0, tasks: /^a$/, stderr: 'the name "a" is taken by modules/a/index.js' })
})

await t.test('one that is not built says so', async (t) => {
  const files = plugin('modules/a', 'a', { main: 'dist/index.js', scripts: { build: 'tsc' } })
  t.match(await list(files), { code: 1, stderr: 'modules/a/dist/index.js is not built yet' })
})
