export { optionsOf } from './executor-options.js'
export { type ExecutorPlan, Executors, type NamedExecutor, planExecutors } from './executors.js'
export { type Distribution, loadPlugins, PLUGIN_NAME, settingsOf } from './load.js'
export { isExecutor, type Loaded } from './loaded.js'
