export const HELPER_DIRECTORY = new URL('../python/', import.meta.url)
