// Brings a fresh checkout to where it runs. With --tests, --wide, --lint or --bench, to where those run too.
import { ensureAnsibleReleases, ensureMitogen } from './setup/ansible-releases.js'
import { ensureEarlierReleases } from './setup/earlier-release.js'
import { ensureGitea } from './setup/gitea.js'
import { ensureNetwork } from './setup/network.js'
import { ensureNode } from './setup/node.js'
import { ensureSaltReleases, NEWEST_SALT } from './setup/salt-releases.js'
import { ensureSchemathesis } from './setup/schemathesis.js'
import { say } from './setup/shell.js'
import { ensureSystemPackages } from './setup/system-packages.js'
import { ensureValkey } from './setup/valkey.js'
import { ensureBuild, ensureDependencies } from './setup/workspace.js'

const purposes = process.argv.slice(2).map((flag) => flag.replace(/^--/, ''))

try {
  ensureNode()
  await ensureSystemPackages(purposes)
  await ensureDependencies()
  await ensureBuild()
  if (purposes.includes('wide')) {
    ensureAnsibleReleases()
    ensureEarlierReleases()
    ensureValkey()
    ensureSaltReleases()
    ensureSchemathesis()
    ensureNetwork()
    ensureGitea()
  }
  if (purposes.includes('bench')) {
    ensureMitogen()
    ensureSaltReleases([NEWEST_SALT])
  }
} catch (error) {
  say(error instanceof Error ? error.message : String(error))
  process.exit(1)
}
