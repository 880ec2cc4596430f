// What it takes to check a request against the plugins, without the config, so that a thread can load it quickly.
export { bodySchema, declaredOptions } from './executor-options.js'
export { closedSchema } from './task-options.js'
export {
  findTask,
  isTaskOperation,
  OPTIONS_FIELD,
  planTask,
  pluginsOfKind,
  type TaskPlan,
} from './task-plan.js'
