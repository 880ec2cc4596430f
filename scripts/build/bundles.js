import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../setup/shell.js'

const source = (/** @type {string} */ path) => join(root, 'packages', path)

/** Bundles are made from the sources alone, so that they need no workspace links. */
const alias = {
  '@exed/client': source('client/src/index.ts'),
  '@exed/client/audit': source('client/src/audit.ts'),
  '@exed/client/diffs': source('client/src/diffs.ts'),
  '@exed/client/format': source('client/src/format.ts'),
  '@exed/client/yaml': source('client/src/yaml.ts'),
  '@exed/log': source('log/src/index.ts'),
  '@exed/log/text': source('log/src/text.ts'),
  '@exed/core/redact': source('core/src/redact.ts'),
  '@exed/core/json': source('core/src/json.ts'),
  '@exed/core/status': source('core/src/status.ts'),
  '@exed/core/text': source('core/src/text.ts'),
  '@exed/core/unjudged': source('core/src/unjudged.ts'),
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
    alias,
  })

  // As one CommonJS file, a client command starts in about two thirds of the time.
  await build({
    entryPoints: [source('cli/src/index.ts')],
    outfile: join(packages, 'cli', 'dist', 'exed.cjs'),
    bundle: true,
    platform: 'node',
    target: 'node20',
    alias,
    external: [...SERVER_SIDE, 'commander', 'yaml'],
    plugins: [serverSide],
    banner: { js: "const ownUrl = require('node:url').pathToFileURL(__filename).href;" },
    define: { 'import.meta.url': 'ownUrl' },
  })
}
