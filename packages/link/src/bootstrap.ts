import { readFileSync } from 'node:fs'
import { sh, type SshRoute } from '@exed/core'
import { HELPER_DIRECTORY } from './assets.js'

/** In the order in which they import each other. */
const HELPER_MODULES = ['surroundings', 'processes', 'modules', 'commands', 'server'].map(
  (name) => `exed_link_${name}`,
)

/** Greets, then runs the line that it is sent. It is valid in any Python, so that an old one can say so. */
const LOADER = [
  'import sys',
  'sys.path[:] = filter(None, sys.path)',
  'import os',
  'os.write(1, (sys.argv[1] + (" python" if sys.version_info >= (3, 6) else " none") + chr(10)).encode())',
  'exec(sys.stdin.readline())',
].join('; ')

/** Finds a Python on the host and starts the loader in it. One line, for login shells such as csh. */
export function loginScript({ python }: SshRoute, mark: string): string {
  const candidates = [
    ...(python ? [python] : []),
    '/usr/bin/python3',
    'python3',
    '/usr/libexec/platform-python',
  ]
  return sh`for p in ${candidates}; do command -v "$p" >/dev/null && exec "$p" -c ${LOADER} ${mark}; done; echo ${mark} none`
}

let helper: string | undefined

/** The line that turns the loader into the helper. Nothing is written to the host's disk. */
export function helperLine(): string {
  if (helper) return helper
  const sources = HELPER_MODULES.map((name) => [
    name,
    readFileSync(new URL(`${name}.py`, HELPER_DIRECTORY), 'utf8'),
  ])
  const program = `for name, source in ${JSON.stringify(sources)}:
    sys.modules[name] = type(sys)(name)
    exec(compile(source, name, "exec"), vars(sys.modules[name]))
os.write(1, (sys.argv[1] + " ready\\n").encode())
sys.modules[name].main()`
  return (helper = `exec(${JSON.stringify(program)})\n`)
}
