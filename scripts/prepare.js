// npm runs this before it packs, and when it installs from git.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { buildPackage } from './build/package.js'
import { root } from './setup/shell.js'
import { ensureDependencies } from './setup/workspace.js'

// pnpm runs it on each install of the workspace too, where there is nothing to pack.
if (!(process.env.npm_config_user_agent?.startsWith('pnpm') && process.env.npm_command !== 'pack')) {
  if (!existsSync(join(root, 'node_modules', 'esbuild'))) await ensureDependencies()
  await buildPackage()
}
