// What it takes to check a task's request, without the config, so that a thread can load it quickly.
export { closedSchema } from './task-options.js'
export {
  findTask,
  isTaskOperation,
  OPTIONS_FIELD,
  planTask,
  pluginsOfKind,
  type TaskPlan,
} from './task-plan.js'
