import type { Logger } from 'pino'
import { type Config, configWarnings } from '@exed/config'
import { type Distribution, isExecutor, type Loaded, loadPlugins } from '@exed/plugins'
import { Projects } from '@exed/projects'
import { type Keyring, loadKeyring } from '@exed/secrets'

/** What a process needs in order to run operations. */
export interface Runtime {
  version: string
  config: Config
  log: Logger
  plugins: Loaded[]
  projects: Projects
  keyring: Keyring
  /** What is odd about the config or the plugins, but no reason not to start. */
  warnings: string[]
  /** Each is called when `config` and `projects` have changed in place. */
  onReload: Set<() => void>
}

export async function createRuntime(
  config: Config,
  distribution: Distribution,
  log: Logger,
  ownKeyring?: Keyring,
): Promise<Runtime> {
  const { loaded, warnings } = await loadPlugins(config, distribution)
  const keyring = ownKeyring ?? loadKeyring(config)
  const projects = new Projects(config, loaded.filter(isExecutor), log)
  // So that a plugin that cannot work stops the start.
  if (!projects.main?.follower) await projects.main?.openAtStart()
  return {
    version: distribution.version,
    config,
    log,
    plugins: loaded,
    keyring,
    projects,
    onReload: new Set(),
    warnings: [...configWarnings(config), ...warnings],
  }
}
