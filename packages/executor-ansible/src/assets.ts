import { fileURLToPath } from 'node:url'

export const PYTHON_DIRECTORY = fileURLToPath(new URL('../python', import.meta.url))
