import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { ask, isInstalled, root, run, say } from './shell.js'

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
 * Conda-forge's build is optimised, and so takes a fifth less time than pyenv's.
 * @param {string} version
 */
function pythonFromCondaForge(version) {
  if (!isInstalled('micromamba')) return undefined
  const home = join(root, '.cache', `python-${version}`)
  if (!existsSync(join(home, 'complete'))) {
    say(`installing Python ${version} into .cache`)
    rmSync(home, { recursive: true, force: true })
    const only = ['--override-channels', '--channel', 'conda-forge']
    if (ask(['micromamba', 'create', '--yes', '--prefix', home, ...only, `python=${version}`]) === undefined)
      return undefined
    writeFileSync(join(home, 'complete'), '')
  }
  return join(home, 'bin', `python${version}`)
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
  const python =
    pythonFromCondaForge(versions[0] ?? '') ??
    versions.map((version) => findPython(version, ['venv', 'ensurepip'])).find(Boolean)
  if (!python) throw new Error(`${what} needs Python ${versions.join(' or ')}, on the PATH or in pyenv`)
  say(`installing ${what} into .cache`)
  rmSync(home, { recursive: true, force: true })
  run([python, '-m', 'venv', home])
  // Salt's date parser has no wheel, and takes a minute to optimise.
  const env = { ...process.env, CFLAGS: '-O0' }
  run([join(home, 'bin', 'pip'), 'install', '--quiet', '--disable-pip-version-check', ...packages], { env })
  writeFileSync(join(home, 'complete'), '')
}
