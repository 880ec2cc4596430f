export { optionsOf } from './executor-options.js'
export { type ExecutorPlan, Executors, type NamedExecutor, planExecutors } from './executors.js'
export { type Distribution, isExecutor, type Loaded, loadPlugins, PLUGIN_NAME } from './load.js'
