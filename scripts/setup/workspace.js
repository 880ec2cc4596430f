import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildBundles } from '../build/bundles.js'
import { buildServerBundle, isServerBundleCurrent } from '../build/server-bundle.js'
import { root, run, say } from './shell.js'

const packages = readdirSync(join(root, 'packages'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => join(root, 'packages', name))

/** @param {string} directory */
function filesIn(directory) {
  if (!existsSync(directory)) return []
  return readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.\w+$/.test(name))
    .map((name) => join(directory, name))
}

/**
 * Runs a step unless its inputs are as they were last time and its outputs are there.
 * @param {{ name: string, inputs: string[], outputs: string[] }} step
 * @param {() => void | Promise<void>} action
 */
async function unlessFresh({ name, inputs, outputs }, action) {
  const hash = createHash('sha256').update(root)
  for (const file of inputs.filter((path) => existsSync(path))) hash.update(file).update(readFileSync(file))
  const digest = hash.digest('hex')
  const stamp = join(root, 'node_modules', `.exed-${name}`)
  if ([stamp, ...outputs].every((path) => existsSync(path)) && readFileSync(stamp, 'utf8') === digest) return
  await action()
  writeFileSync(stamp, digest)
}

export function ensureDependencies() {
  const inputs = [
    join(root, 'pnpm-lock.yaml'),
    ...[root, ...packages].map((path) => join(path, 'package.json')),
  ]
  return unlessFresh({ name: 'installed', inputs, outputs: [] }, () => {
    const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
    say(`installing dependencies with ${packageManager}`)
    // The build needs the development dependencies, whatever NODE_ENV says.
    const install = [
      'install',
      '--frozen-lockfile',
      '--prod=false',
      '--reporter=append-only',
      '--loglevel=warn',
    ]
    run(['npx', '--yes', packageManager, ...install], { env: { ...process.env, CI: 'true' } })
  })
}

export async function ensureBuild() {
  const sources = packages.flatMap((path) =>
    ['src', 'public'].flatMap((folder) => filesIn(join(path, folder))),
  )
  const inputs = [
    join(root, 'pnpm-lock.yaml'),
    join(root, 'tsconfig.base.json'),
    ...filesIn(join(root, 'scripts', 'build')),
    ...sources,
  ]
  const outputs = [
    join(root, 'packages', 'cli', 'dist', 'exed.cjs'),
    ...packages.map((path) => join(path, 'dist', '.tsbuildinfo')),
  ]
  await unlessFresh({ name: 'built', inputs, outputs }, async () => {
    say('building')
    run([join(root, 'node_modules', '.bin', 'tsc'), '--build'])
    await buildBundles(join(root, 'packages'))
    await buildServerBundle()
  })
  if (!isServerBundleCurrent()) await buildServerBundle()
}
