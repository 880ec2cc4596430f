import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Distribution } from '@exed/plugins'
import { ROOT, VERSION } from './assets.js'

const sibling = (name: string) => new URL(`../../${name}/dist/index.js`, import.meta.url)

export const DISTRIBUTION: Distribution = {
  version: VERSION,
  root: resolve(ROOT),
  plugins: ['executor-ansible', 'executor-ssh', 'executor-salt', 'task-release', 'task-rolling-restart'].map(
    (name) => fileURLToPath(sibling(name)),
  ),
  replaceable: ['salt'],
  sdkUrl: sibling('core').href,
}
