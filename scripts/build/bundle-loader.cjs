// Copied beside the server's bundle, which it runs. Modules are named by their path within packages/.
const { existsSync, readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs')
const paths = require('node:path')
const { fileURLToPath, pathToFileURL } = require('node:url')
const { Script } = require('node:vm')

const PACKAGES = paths.join(__dirname, '..', '..', '..')
const bytecodeOf = (/** @type {string} */ script) => paths.join(__dirname, `${script}.bytecode`)

/** @type {Record<string, () => unknown> | undefined} */
let modules

/**
 * V8 passes over the bytecode of another version of Node, and compiles the source.
 * @param {string} script
 * @param {Buffer} [cachedData]
 */
function compile(script, cachedData) {
  const filename = paths.join(__dirname, `${script}.script`)
  return new Script(readFileSync(filename, 'latin1'), { filename, cachedData })
}

/** What the bundle has in the place of `__dirname`, `import.meta.url` and `import()`. */
const exedBundle = {
  path: (/** @type {string} */ path) => paths.join(PACKAGES, path),
  url: (/** @type {string} */ path) => pathToFileURL(paths.join(PACKAGES, path)),
  import: async (/** @type {string} */ url) =>
    load(paths.relative(PACKAGES, fileURLToPath(url))) ?? import(url),
}

/**
 * The first call in a thread decides which script it runs.
 * @param {string} name
 */
function load(name, script = 'server') {
  if (!modules) {
    const bundle = { exports: {} }
    compile(script, readFileSync(bytecodeOf(script))).runInThisContext()(bundle, require, exedBundle)
    modules = bundle.exports
  }
  return Object.hasOwn(modules, name) ? modules[name]?.() : undefined
}

/** It is not, once tsc has built something on its own. */
function isCurrent() {
  const changed = (/** @type {string} */ file) => (existsSync(file) ? statSync(file).mtimeMs : 0)
  const built = readdirSync(PACKAGES).map((name) =>
    changed(paths.join(PACKAGES, name, 'dist', '.tsbuildinfo')),
  )
  return changed(bytecodeOf('server')) >= Math.max(...built)
}

/** @param {string} script */
function saveBytecode(script) {
  const { setFlagsFromString } = require('node:v8')
  // Otherwise only the outermost function would be compiled.
  setFlagsFromString('--no-lazy')
  const compiled = compile(script)
  setFlagsFromString('--lazy')
  writeFileSync(bytecodeOf(script), compiled.createCachedData())
}

module.exports = { isCurrent, load, saveBytecode }
