import { existsSync, readdirSync, readFileSync } from 'node:fs'
import t from 'tap'
import { ERROR_STATUS } from '../packages/core/dist/index.js'
import ansible from '../packages/executor-ansible/dist/index.js'
import salt from '../packages/executor-salt/dist/index.js'
import ssh from '../packages/executor-ssh/dist/index.js'
import {
  CREDENTIAL_SETTINGS,
  DIRECTORY_SETTINGS,
  PROJECT_SETTINGS,
  SECTIONS,
} from '../packages/config/dist/index.js'
import release from '../packages/task-release/dist/index.js'
import rollingRestart from '../packages/task-rolling-restart/dist/index.js'

const root = new URL('..', import.meta.url)
const read = (page) => readFileSync(new URL(page, root), 'utf8')
const sorted = (names) => names.toSorted((a, b) => a.localeCompare(b))

/** The names in the first column of the first table in a text. */
const firstColumn = (text) =>
  [
    ...text
      .match(/(^\|.*\n)+/m)[0]
      .replace(/^\|(.*?)\|.*/gm, '$1')
      .matchAll(/`(\w+)`/g),
  ].map(([, name]) => name)

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

t.test('the error codes are those of the product', async (t) => {
  const rows = [...read('docs/api.md').matchAll(/^\| (\d{3}) \|(.*)/gm)]
  const documented = rows.flatMap(([, status, codes]) =>
    [...codes.matchAll(/`(\w+)`/g)].map(([, code]) => [code, Number(status)]),
  )
  t.strictSame(Object.fromEntries(documented), ERROR_STATUS)
})

t.test('so are the config keys and the options of the built-in tasks', async (t) => {
  for (const [name, settings] of Object.entries({
    ...SECTIONS,
    ansible: { ...ansible.settings, ...PROJECT_SETTINGS },
    ssh: ssh.settings,
    salt: salt.settings,
  })) {
    t.strictSame(
      sorted(firstColumn(read('docs/configuration.md').split(`### ${name}\n`)[1])),
      sorted(Object.keys(settings)),
      name,
    )
  }
  t.strictSame(sorted(firstColumn(read('docs/credentials.md'))), sorted(Object.keys(CREDENTIAL_SETTINGS)))
  t.strictSame(sorted(firstColumn(read('docs/ldap.md'))), sorted(Object.keys(DIRECTORY_SETTINGS)))
  for (const { name, options } of [release, rollingRestart]) {
    t.strictSame(sorted(firstColumn(read(`docs/${name}.md`))), sorted(Object.keys(options.properties)), name)
  }
})

t.test('every link leads somewhere', async (t) => {
  const pages = [
    'README.md',
    'CONTRIBUTING.md',
    ...readdirSync(new URL('docs', root)).map((name) => `docs/${name}`),
  ]
  const broken = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) =>
      [...read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
        const target = new URL(file, new URL(page, root))
        const found = existsSync(target) && (!anchor || anchorsOf(read(target)).includes(anchor))
        return found ? [] : `${page}: ${link}`
      }),
    )
  t.strictSame(broken, [])
})
