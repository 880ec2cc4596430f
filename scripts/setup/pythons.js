import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { ask, run, say } from './shell.js'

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

/**
 * Makes a virtual environment with packages from PyPI, unless it is there.
 * @param {string} what
 * @param {string} home
 * @param {string[]} versions of Python, the best first
 * @param {string[]} packages
 */
export function ensureEnvironment(what, home, versions, packages) {
  if (existsSync(join(home, 'complete'))) return
  const python = versions.map((version) => findPython(version, ['venv', 'ensurepip'])).find(Boolean)
  if (!python) throw new Error(`${what} needs Python ${versions.join(' or ')}, on the PATH or in pyenv`)
  say(`installing ${what} into .cache`)
  rmSync(home, { recursive: true, force: true })
  run([python, '-m', 'venv', home])
  run([join(home, 'bin', 'pip'), 'install', '--quiet', '--disable-pip-version-check', ...packages])
  writeFileSync(join(home, 'complete'), '')
}
