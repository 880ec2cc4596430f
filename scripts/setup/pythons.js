import { existsSync, readdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { ask } from './shell.js'

/** @param {string} directory */
const namesIn = (directory) => (existsSync(`${directory}/`) ? readdirSync(directory) : [])

/**
 * An interpreter of that version from the PATH or from pyenv, if there is one that has the modules.
 * @param {string} version as in "3.12"
 * @param {string[]} modules
 */
export function findPython(version, modules = []) {
  const pyenv = join(process.env.PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions')
  const directories = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...namesIn(pyenv).map((name) => join(pyenv, name, 'bin')),
  ]
  const probe = `import ${['sys', ...modules].join(', ')}; print(sys.executable)`
  for (const path of directories.map((directory) => join(directory, `python${version}`))) {
    // A pyenv shim is there for every version, but runs only for those that are selected.
    const executable = existsSync(path) && ask([path, '-c', probe])?.trim()
    if (executable) return executable
  }
  return undefined
}
