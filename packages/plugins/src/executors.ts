import { ANSIBLE, type ConfigSource, type ProjectConfig } from '@exed/config'
import {
  type Executor,
  type ExecutorContext,
  type ExecutorOperation,
  type ExecutorPlugin,
  ExedError,
  type Inventory,
  messageOf,
  RUN_OPTIONS,
  type RunOptions,
} from '@exed/core'
import { StartupError } from '@exed/core/service'
import { optionsOf } from './executor-options.js'
import type { Loaded } from './loaded.js'

/** A project's executor plugins, each with its settings for that project. */
export interface ExecutorPlan {
  wanted: Loaded<ExecutorPlugin>[]
  /** The one whose inventory is used. */
  provider: Loaded<ExecutorPlugin>
}

export function planExecutors(
  source: ConfigSource,
  project: ProjectConfig,
  loaded: Loaded<ExecutorPlugin>[],
): ExecutorPlan {
  const plugins = loaded.map((one) => {
    const { name, settings } = one.plugin
    // Nothing of [ansible] is inherited, so that its credentials stay its own.
    if (name === ANSIBLE) return { ...one, settings: source.section(project.section, settings!) }
    return {
      ...one,
      settings: source.overridden(project.section, name.toLowerCase(), settings, one.settings),
    }
  })
  const wanted = project.executor.map((name) => {
    const found = plugins.find(({ plugin }) => plugin.name.toLowerCase() === name)
    if (found) return found
    const known = plugins.map(({ plugin }) => plugin.name).join(', ')
    throw new StartupError(
      `${source.file}: [${project.executorSection}] executor: expected one of ${known}, got "${name}"`,
    )
  })
  const provider = [...wanted, ...plugins].find(({ plugin }) => plugin.providesInventory)
  if (!provider) throw new StartupError('no executor plugin provides an inventory')
  const unfit = project.sandbox && [provider, ...wanted].find(({ plugin }) => !plugin.sandboxNeeds)
  if (unfit)
    throw new StartupError(
      `${source.file}: [${project.section}] sandbox: the executor ${unfit.plugin.name} would not keep to it, since it declares no sandboxNeeds`,
    )
  return { wanted, provider }
}

export interface NamedExecutor extends Pick<ExecutorPlugin, 'options' | 'takesCredentials'> {
  name: string
  executor: Executor
}

/** The configured executors, in order of preference, and the inventory that they share. */
export class Executors {
  private constructor(
    readonly inventory: Inventory,
    private readonly configured: NamedExecutor[],
    /** Also the one that is there for its inventory alone. */
    readonly all: NamedExecutor[],
  ) {}

  static async create(
    { wanted, provider }: ExecutorPlan,
    contextOf: (plugin: string) => Omit<ExecutorContext, 'settings' | 'inventory'>,
  ): Promise<Executors> {
    const all: NamedExecutor[] = []
    let inventory: Inventory | undefined
    for (const { plugin, file, settings } of new Set([provider, ...wanted])) {
      // The routes to the hosts come from the provider.
      const takesCredentials = plugin.takesCredentials && provider.plugin.takesCredentials
      const { credentials, ...context } = contextOf(plugin.name)
      try {
        const executor = await plugin.create({
          settings,
          ...context,
          credentials: takesCredentials ? credentials : undefined,
          get inventory() {
            if (!inventory) throw new Error('the inventory is not there until create has returned')
            return inventory
          },
        })
        if (typeof executor?.operations !== 'object') throw new Error('create returned no operations')
        inventory ??= executor.inventory
        if (!inventory) throw new Error('it declares providesInventory, but create returned no inventory')
        all.push({ name: plugin.name, options: plugin.options, takesCredentials, executor })
      } catch (error) {
        await closeAll(all)
        throw new StartupError(`plugin ${file}: ${messageOf(error)}`)
      }
    }
    const configured = wanted.map(({ plugin }) => all.find(({ name }) => name === plugin.name)!)
    return new Executors(inventory!, configured, all)
  }

  /** Those that have the operation and its options, or a 400. */
  for(operation: ExecutorOperation | undefined, options: RunOptions, hasSecrets = false): NamedExecutor[] {
    const only = options.executor
    const allowed = this.configured.filter(({ name }) => only === undefined || name === only)
    const names = (list: NamedExecutor[]) => list.map(({ name }) => name).join(', ')
    if (allowed.length === 0)
      throw new ExedError('bad_parameter', `executor must be one of ${names(this.configured)}`)
    let able = allowed.filter(({ executor }) => operation === undefined || executor.operations[operation])
    if (able.length === 0)
      throw new ExedError('unsupported', `executor ${names(allowed)} cannot do ${operation}`)
    for (const [option, value] of Object.entries(options)) {
      if (!operation || value === undefined || option in RUN_OPTIONS) continue
      const having = able.filter((named) => option in optionsOf(named, operation))
      if (having.length === 0)
        throw new ExedError('unsupported', `executor ${names(able)} has no option ${option}`)
      able = having
    }
    if (options.credentials) {
      if (!able.some(({ takesCredentials }) => takesCredentials))
        throw new ExedError('unsupported', `executor ${names(able)} cannot use named credentials`)
      able = able.filter(({ takesCredentials }) => takesCredentials)
    }
    const discreet = able.filter(({ executor }) => !(hasSecrets && executor.refusesSecrets))
    if (discreet.length === 0) {
      const { name, executor } = able[0]!
      throw new ExedError(
        'unsupported',
        `executor ${name} takes no secrets, nor URLs with passwords: ${executor.refusesSecrets}`,
      )
    }
    return discreet
  }

  async prepare(): Promise<void> {
    for (const { executor } of this.all) await executor.prepare?.()
  }

  trouble(): string | undefined {
    return this.all.map(({ executor }) => executor.trouble?.()).find(Boolean)
  }

  start(): void {
    for (const { executor } of this.all) executor.start?.()
  }

  openLinks(): number {
    return this.all.reduce((sum, { executor }) => sum + (executor.openLinks?.() ?? 0), 0)
  }

  close(): Promise<void> {
    return closeAll(this.all)
  }
}

async function closeAll(list: NamedExecutor[]): Promise<void> {
  await Promise.allSettled(list.map(async ({ executor }) => executor.close?.()))
}
