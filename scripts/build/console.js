import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../setup/shell.js'

const source = (/** @type {string} */ path) => join(root, 'packages', path)

/**
 * Bundles the console from the sources alone, so that it needs no workspace links.
 * @param {string} outdir
 */
export async function buildConsole(outdir) {
  const { build } = await import('esbuild')
  cpSync(source('console/public'), outdir, { recursive: true })
  await build({
    entryPoints: [source('console/src/main.tsx'), source('console/src/style.css')],
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    alias: {
      '@exed/client': source('client/src/index.ts'),
      '@exed/client/diffs': source('client/src/diffs.ts'),
      '@exed/client/format': source('client/src/format.ts'),
      '@exed/core/status': source('core/src/status.ts'),
      '@exed/core/text': source('core/src/text.ts'),
    },
  })
}
