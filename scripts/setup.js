// Brings a fresh checkout to where it runs. With --tests, --wide, --lint or --bench, to where those run too.
// What a test needs beyond the system's packages is installed by test.js, for the runs that it is asked for.
import { ensureMitogen } from './setup/ansible-releases.js'
import { ensureNode } from './setup/node.js'
import { ensureSaltReleases, NEWEST_SALT } from './setup/salt-releases.js'
import { say } from './setup/shell.js'
import { ensureSystemPackages } from './setup/system-packages.js'
import { ensureBuild, ensureDependencies } from './setup/workspace.js'

const purposes = process.argv.slice(2).map((flag) => flag.replace(/^--/, ''))

try {
  ensureNode()
  await ensureSystemPackages(purposes)
  await ensureDependencies()
  await ensureBuild()
  if (purposes.includes('bench')) {
    ensureMitogen()
    ensureSaltReleases([NEWEST_SALT])
  }
} catch (error) {
  say(error instanceof Error ? error.message : String(error))
  process.exit(1)
}
