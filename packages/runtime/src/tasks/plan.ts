import { ExedError, operationNamed, type TaskOrder } from '@exed/core'
import type { Work } from '../dispatch/perform.js'
import type { Loaded } from '../plugins/load.js'
import { readOptions, type TaskLike } from './options.js'

export const OPTIONS_FIELD = { task: 'taskopts', release: 'extra_opts' }

export interface TaskPlan extends TaskOrder {
  loaded: Loaded<TaskLike>
}

export function pluginsOfKind(plugins: Loaded[], kind: 'task' | 'release'): Loaded<TaskLike>[] {
  return plugins.filter((loaded): loaded is Loaded<TaskLike> => loaded.plugin.kind === kind)
}

export function isTaskOperation(operate: string): operate is 'task' | 'release' {
  return operate === 'task' || operate === 'release'
}

/** Finds the plugin for a task or a release and checks the request against it, or throws a 400. */
export function planTask(plugins: Loaded[], kind: 'task' | 'release', work: Omit<Work, 'hosts'>): TaskPlan {
  const order = operationNamed(kind).toArgs(work.params) as TaskOrder
  const typeField = kind === 'task' ? 'tasktype' : 'apptype'
  const known = pluginsOfKind(plugins, kind)
  const loaded = known.find(({ plugin }) => plugin.type === order.type)
  if (!loaded) {
    const types = known.map(({ plugin }) => plugin.type).join(', ')
    throw new ExedError(
      'bad_parameter',
      `${typeField} must be one of ${types}, got ${JSON.stringify(order.type)}`,
    )
  }
  const { plugin } = loaded
  if (!(order.action in plugin)) throw new ExedError('unsupported', `the task ${order.type} has no query`)
  if (work.options.check && !plugin.supportsCheck) {
    throw new ExedError('unsupported', `${order.type} cannot do a dry run, so check is refused`)
  }
  return { ...order, loaded, options: readOptions(plugin, order.action, OPTIONS_FIELD[kind], order.options) }
}
