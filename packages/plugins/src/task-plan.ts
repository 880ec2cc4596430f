import { ExedError, operationNamed, type TaskOrder } from '@exed/core'
import type { Work } from '@exed/core/work'
import type { Loaded } from './loaded.js'
import { readOptions, type TaskLike } from './task-options.js'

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

/** What a request asks for and the plugin of that type, or a 400. */
export function findTask(plugins: Loaded[], kind: 'task' | 'release', params: Work['params']): TaskPlan {
  const order = operationNamed(kind).toArgs(params) as TaskOrder
  const known = pluginsOfKind(plugins, kind)
  const loaded = known.find(({ plugin }) => plugin.type === order.type)
  if (loaded) return { ...order, loaded }
  const typeField = kind === 'task' ? 'tasktype' : 'apptype'
  const types = known.map(({ plugin }) => plugin.type).join(', ')
  throw new ExedError(
    'bad_parameter',
    `${typeField} must be one of ${types}, got ${JSON.stringify(order.type)}`,
  )
}

/** Also checks the request against the plugin, and fills in the defaults of its options. */
export function planTask(plugins: Loaded[], kind: 'task' | 'release', work: Omit<Work, 'hosts'>): TaskPlan {
  const { loaded, ...order } = findTask(plugins, kind, work.params)
  const { plugin } = loaded
  if (!(order.action in plugin)) throw new ExedError('unsupported', `the task ${order.type} has no query`)
  if (work.options.check && !plugin.supportsCheck) {
    throw new ExedError('unsupported', `${order.type} cannot do a dry run, so check is refused`)
  }
  return { ...order, loaded, options: readOptions(plugin, order.action, OPTIONS_FIELD[kind], order.options) }
}
