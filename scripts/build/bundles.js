import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../setup/shell.js'

const source = (/** @type {string} */ path) => join(root, 'packages', path)

/**
 * Bundles are made from the sources alone, so that they need no workspace links and no compiler.
 * @type {import('esbuild').Plugin}
 */
const fromSources = {
  name: 'from-sources',
  setup(build) {
    build.onResolve({ filter: /^@exed\// }, ({ path }) => {
      const [, name, file = 'index'] = path.split('/')
      return { path: source(`${name}/src/${file}.ts`) }
    })
  },
}

/** What the server commands import when they run. */
export const SERVER_SIDE = [
  'server/serve',
  'init',
  'import',
  'doctor',
  'tokens',
  'plugins',
  'scaffold',
  'health',
  'reload',
].map((name) => `./${name}.js`)

/**
 * Has the server commands take their modules from the server's bundle, where there is one and it is current.
 * @type {import('esbuild').Plugin}
 */
const serverSide = {
  name: 'server-side',
  setup(build) {
    build.onLoad({ filter: /cli\/src\/server-commands\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: `${readFileSync(path, 'utf8').replace(/import\('\.\/(.+?)'\)/g, "(bundled('$1') ?? $&)")}
        function bundled(file) {
          const loader = __dirname + '/bundle/loader.cjs'
          if (process.env.EXED_TEST_UNBUNDLED || !require('node:fs').existsSync(loader)) return undefined
          return require(loader).isCurrent() ? require(loader).load('cli/dist/' + file) : undefined
        }`,
    }))
  },
}

/**
 * Writes the console, and the entry point of the exed command, into a directory of packages.
 * @param {string} packages
 */
export async function buildBundles(packages) {
  const { build } = await import('esbuild')
  const consoleFiles = join(packages, 'console', 'dist', 'public')
  cpSync(source('console/public'), consoleFiles, { recursive: true })
  await build({
    entryPoints: ['main.tsx', 'docs.tsx', 'graph-layout.ts', 'style.css'].map((name) =>
      source(`console/src/${name}`),
    ),
    outdir: consoleFiles,
    bundle: true,
    minify: true,
    format: 'esm',
    // Fetched only for a runbook that is a graph.
    external: ['./graph-layout.js'],
    plugins: [fromSources],
  })

  // As one CommonJS file, a client command starts in about two thirds of the time.
  await build({
    entryPoints: [source('cli/src/index.ts')],
    outfile: join(packages, 'cli', 'dist', 'exed.cjs'),
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: [...SERVER_SIDE, 'commander', 'yaml'],
    plugins: [fromSources, serverSide],
    banner: { js: "const ownUrl = require('node:url').pathToFileURL(__filename).href;" },
    define: { 'import.meta.url': 'ownUrl' },
  })
}
