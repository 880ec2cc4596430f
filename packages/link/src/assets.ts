export const HELPER_DIRECTORY = new URL('../python/', import.meta.url)
export const ASKPASS = new URL('../bin/askpass', import.meta.url)
