import type { Logger } from 'pino'
import { type Config, configWarnings } from './config/config.js'
import { Executors } from './plugins/executors.js'
import { type Distribution, isExecutor, type Loaded, loadPlugins } from './plugins/load.js'
import { type Keyring, loadKeyring } from './secrets/keyring.js'

/** What a process needs in order to run operations. */
export interface Runtime {
  version: string
  config: Config
  log: Logger
  plugins: Loaded[]
  executors: Executors
  keyring: Keyring
  /** What is odd about the config or the plugins, but no reason not to start. */
  warnings: string[]
}

export async function createRuntime(
  config: Config,
  distribution: Distribution,
  log: Logger,
): Promise<Runtime> {
  const { loaded, warnings } = await loadPlugins(config, distribution)
  return {
    version: distribution.version,
    config,
    log,
    plugins: loaded,
    keyring: loadKeyring(config),
    executors: await Executors.create(config, loaded.filter(isExecutor), log),
    warnings: [...configWarnings(config), ...warnings],
  }
}
