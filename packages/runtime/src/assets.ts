export const LUA_DIRECTORY = new URL('../lua/', import.meta.url)
