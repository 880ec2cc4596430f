import { readdirSync, readFileSync } from 'node:fs'
import { sh, type SshRoute } from '@exed/core'
import { HELPER_DIRECTORY } from './assets.js'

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
  const sources = readdirSync(HELPER_DIRECTORY)
    .filter((file) => file.endsWith('.py'))
    .map((file) => [file.slice(0, -3), readFileSync(new URL(file, HELPER_DIRECTORY), 'utf8')])
  // An importer, so that a module is compiled only when it is needed. From 3.7, annotations need no `typing`.
  const program = `class Sent:
    sources = dict(${JSON.stringify(sources)})
    def find_spec(self, name, *_): return type(sys.__spec__)(name, self) if name in self.sources else None
    def create_module(self, _): pass
    def exec_module(self, module):
        source = self.sources[module.__name__]
        if sys.version_info >= (3, 7):
            source = source.replace("\\nimport ", "\\nfrom __future__ import annotations; import ", 1).replace("\\nfrom typing ", "\\n#")
        exec(compile(source, module.__name__, "exec"), vars(module))
sys.meta_path.insert(0, Sent())
import exed_link_server
os.write(1, (sys.argv[1] + " ready\\n").encode())
exed_link_server.main()`
  return (helper = `exec(${JSON.stringify(program)})\n`)
}
