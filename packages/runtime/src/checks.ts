// What it takes to check a request, without the rest of the runtime, so that a thread can load it quickly.
export { suggestion } from './nearest.js'
export { closedSchema } from './plugins/task-options.js'
export { findTask, isTaskOperation, OPTIONS_FIELD } from './plugins/task-plan.js'
export { findSecrets } from './secrets/find.js'
export { compileCheck, FieldError, lazyCheck } from './validate.js'
