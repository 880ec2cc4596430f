import { readdirSync, readFileSync } from 'node:fs'

const DIRECTORY = new URL('cases/', import.meta.url)

/**
 * The playbooks in cases/. Each starts with a line "=== NAME", after which may come the request's fields
 * as JSON, and `exit`, which is what Ansible is expected to end with if not 0. "--- PATH" starts a further file.
 * In all of them `out` is a directory for the host's files, and `note` a command that adds a line to its log.
 */
export const CASES = readdirSync(DIRECTORY).flatMap((file) =>
  readFileSync(new URL(file, DIRECTORY), 'utf8')
    .split(/^=== /m)
    .slice(1)
    .map((text) => {
      const [, name, fields = '{}', rest] = /^([^{\n]*?)(?: (\{.*\}))?\n([^]*)/.exec(text)
      const [playbook, ...others] = rest.split(/^--- (.+)\n/m)
      const files = { 'site.yml': playbook }
      while (others.length > 0) files[others.shift()] = others.shift()
      const { exit = 0, ...request } = JSON.parse(fields)
      return { name: `${file.replace('.txt', '')}: ${name}`, files, request, exit }
    }),
)

// Errors and shortcuts differ from release to release, so they have test files of their own.
export const ERRORS = CASES.filter(({ name }) => name.startsWith('errors: '))
export const SHORTCUTS = CASES.filter(({ name }) => name.startsWith('shortcuts: '))
// Those that are about facts run twice: with the facts in memory, and here with a cache.
const general = CASES.filter(
  (each) => !ERRORS.includes(each) && (!SHORTCUTS.includes(each) || each.name.includes('facts')),
)
export const SAMPLE = general.filter(({ name }) =>
  /: add_host$|listen|rescue that fails|loop_control/.test(name),
)
export const OTHERS = general.filter((each) => !SAMPLE.includes(each))
