// Builds lib/, which is what an installed exed runs: the workspace's packages side by side,
// importing each other by relative path. Their layout is kept, so each finds its own files.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { root, run } from '../setup/shell.js'
import { buildBundles } from './bundles.js'

const lib = join(root, 'lib')
/** Those that plugin authors and API consumers write against. */
const TYPED = ['core', 'testkit', 'client']

/** @param {string} directory */
const filesIn = (directory) =>
  readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((name) => join(directory, name))

/** @param {string} name */
async function transpile(name) {
  const { build } = await import('esbuild')
  const from = join(root, 'packages', name)
  const entryPoints = filesIn(join(from, 'src')).filter((file) => file.endsWith('.ts'))
  await build({
    entryPoints,
    outbase: join(from, 'src'),
    outdir: join(lib, name, 'dist'),
    format: 'esm',
    target: 'node20',
  })

  const {
    dependencies: _,
    devDependencies: __,
    peerDependencies: ___,
    ...manifest
  } = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'))
  writeFileSync(join(lib, name, 'package.json'), JSON.stringify(manifest, null, 2))
  for (const assets of manifest.files.filter((/** @type {string} */ folder) => folder !== 'dist')) {
    cpSync(join(from, assets), join(lib, name, assets), {
      recursive: true,
      filter: (path) => !/(__pycache__|\.ts)$/.test(path),
    })
  }
}

function declareTypes() {
  const config = join(lib, 'tsconfig.json')
  const compilerOptions = {
    composite: false,
    tsBuildInfoFile: null,
    declaration: true,
    emitDeclarationOnly: true,
    // That is the typecheck's job, and would double the time.
    noCheck: true,
    rootDir: '../packages',
    outDir: 'types',
    paths: { '@exed/core': ['../packages/core/src/index.ts'], '@exed/core/*': ['../packages/core/src/*.ts'] },
  }
  writeFileSync(
    config,
    JSON.stringify({
      extends: '../tsconfig.base.json',
      compilerOptions,
      include: TYPED.map((name) => `../packages/${name}/src`),
    }),
  )
  run([join(root, 'node_modules', '.bin', 'tsc'), '-p', config])
  for (const name of TYPED)
    cpSync(join(lib, 'types', name, 'src'), join(lib, name, 'dist'), { recursive: true })
  for (const scaffolding of [config, join(lib, 'types')]) rmSync(scaffolding, { recursive: true })
}

/** @param {string} file */
function relinkImports(file) {
  const imports = /((?:from|import) ?\(?)(['"])@exed\/([\w-]+)(?:\/([\w-]+))?\2/g
  const relinked = readFileSync(file, 'utf8').replace(imports, (_, before, quote, name, part = 'index') => {
    return `${before}${quote}${relative(dirname(file), join(lib, name, 'dist', `${part}.js`))}${quote}`
  })
  writeFileSync(file, relinked)
}

export async function buildPackage() {
  rmSync(lib, { recursive: true, force: true })
  mkdirSync(lib)
  const names = readdirSync(join(root, 'packages')).filter((name) =>
    existsSync(join(root, 'packages', name, 'src', 'index.ts')),
  )
  await Promise.all(names.map(transpile))
  declareTypes()
  for (const file of filesIn(lib)) if (/\.(js|ts)$/.test(file)) relinkImports(file)
  await buildBundles(lib)
}
