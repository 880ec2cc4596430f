export const LUA_DIRECTORY = new URL('../lua/', import.meta.url)
export const TASK_THREAD = new URL('tasks/thread.js', import.meta.url)
