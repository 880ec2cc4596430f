// Joins what tsc has built for the server, and its libraries, into one script with V8's bytecode beside it.
// Node takes five times as long to find, read and compile the same code as some 1,500 modules.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { dirname, join, relative } from 'node:path'
import { root, run } from '../setup/shell.js'
import { SERVER_SIDE } from './bundles.js'

const packages = join(root, 'packages')
const SERVER_BUNDLE = join(packages, 'cli', 'dist', 'bundle')

const SDK = 'core/dist/index.js'
/** Large, and loaded only by those who use their feature. */
const SELDOM_USED = ['undici', 'nodemailer', 'ldapts', 'js-yaml', 'pg', '@modelcontextprotocol/*']

const nameOf = (/** @type {string} */ thread) => thread.replace(/\/.*/, '-thread')

/** The modules that are reached by their path, and not by an import that esbuild can follow. */
function entries() {
  const names = readdirSync(packages)
  const threads = names.flatMap((name) =>
    readdirSync(join(packages, name, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((file) => /(^|\/)thread\.ts$/.test(file))
      .map((file) => join(name, 'dist', file.replace(/ts$/, 'js'))),
  )
  const plugins = names
    .filter((name) => /^(executor|task)-/.test(name))
    .map((name) => `${name}/dist/index.js`)
  const commands = SERVER_SIDE.map((file) => join('cli', 'dist', file))
  return { threads, plugins, commands }
}

/**
 * Lets a module find files from where it was built, and keeps its threads and plugins within the bundle.
 * @param {string} source
 * @param {string} file
 */
function relocate(source, file) {
  const module = relative(packages, file)
  const pathOf = (/** @type {string} */ path) => `exedBundle.path(${JSON.stringify(path)})`
  const urlOf = (/** @type {string} */ path) => `exedBundle.url(${JSON.stringify(path)})`
  if (file.includes('/node_modules/')) return source.replace(/\b__dirname\b/g, pathOf(dirname(module)))
  const inBundle = (/** @type {string} */ name) => urlOf(relative(packages, join(SERVER_BUNDLE, name)))
  return source
    .replaceAll("new URL('thread.js', import.meta.url)", inBundle(`${nameOf(module)}.cjs`))
    .replace("sdkUrl: sibling('core')", `sdkUrl: ${inBundle('sdk.js')}`)
    .replace('import(TIMING)', "import('../timing.js')")
    .replaceAll('import(pathToFileURL(', 'exedBundle.import(pathToFileURL(')
    .replaceAll('import.meta.url', `${urlOf(module)}.href`)
}

/** @type {import('esbuild').Plugin} */
const relocation = {
  name: 'relocation',
  setup(build) {
    build.onLoad({ filter: /\.[cm]?js$/, namespace: 'file' }, ({ path }) => {
      const source = readFileSync(path, 'utf8')
      return { contents: relocate(source, path), loader: 'js' }
    })
    // A script that V8 restores from bytecode cannot call import().
    build.onResolve({ filter: /^(node:|\w+$)/ }, ({ path, kind }) =>
      kind === 'dynamic-import' && isBuiltin(path) ? { path, namespace: 'builtin' } : undefined,
    )
    build.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = require('${path}')`,
    }))
  },
}

export function isServerBundleCurrent() {
  const loader = join(SERVER_BUNDLE, 'loader.cjs')
  return existsSync(loader) && createRequire(import.meta.url)(loader).isCurrent()
}

/**
 * @param {string} name
 * @param {string[]} modules
 */
async function buildScript(name, modules) {
  const { build } = await import('esbuild')
  const table = modules.map((module) => `'${module}': () => require('./${module}')`)
  const { outputFiles } = await build({
    stdin: { contents: `module.exports = { ${table.join(', ')} }`, resolveDir: packages },
    write: false,
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: SELDOM_USED,
    // Its main file hides what it requires.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    keepNames: true,
    minifyWhitespace: true,
    legalComments: 'none',
    // Node prints the line of an uncaught error.
    lineLimit: 200,
    banner: { js: "(function (module, require, exedBundle) { 'use strict';" },
    footer: { js: '})' },
    plugins: [relocation],
  })
  // esbuild escapes all but regular expressions, and one wide character doubles the source in memory.
  const escape = (/** @type {string} */ sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`
  const source = outputFiles.map(({ text }) => text.replace(/[\u0080-\uffff]/g, escape)).join('')
  writeFileSync(join(SERVER_BUNDLE, `${name}.script`), source)
}

export async function buildServerBundle() {
  const { threads, plugins, commands } = entries()
  const write = (/** @type {string} */ name, /** @type {string} */ text) =>
    writeFileSync(join(SERVER_BUNDLE, name), text)
  rmSync(SERVER_BUNDLE, { recursive: true, force: true })
  mkdirSync(SERVER_BUNDLE)
  cpSync(new URL('bundle-loader.cjs', import.meta.url), join(SERVER_BUNDLE, 'loader.cjs'))

  // Each thread has a script of its own, so that it need not load the whole server.
  const tasks = plugins.filter((module) => module.startsWith('task-'))
  for (const thread of threads) {
    await buildScript(nameOf(thread), [thread, SDK, ...tasks])
    write(`${nameOf(thread)}.cjs`, `require('./loader.cjs').load('${thread}', '${nameOf(thread)}')\n`)
  }
  await buildScript('server', [...commands, SDK, ...plugins])
  const names = Object.keys(await import(join(packages, SDK))).join(', ')
  write('sdk.js', `import bundle from './loader.cjs'\nexport const { ${names} } = bundle.load('${SDK}')\n`)
  // In a process of its own, since V8 takes bytecode only from one that had the same flags.
  const scripts = JSON.stringify([...threads.map(nameOf), 'server'])
  run([process.execPath, '-e', `${scripts}.forEach(require('./loader.cjs').saveBytecode)`], {
    cwd: SERVER_BUNDLE,
  })
}
