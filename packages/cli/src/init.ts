import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { createToken, loadConfig } from '@exed/runtime'
import { ROOT } from './assets.js'

function templates(): Map<string, string> {
  const playbooks = readdirSync(join(ROOT, 'playbooks'), { recursive: true, encoding: 'utf8' })
    .map((name) => join('playbooks', name))
    .filter((name) => statSync(join(ROOT, name)).isFile())
  return new Map([
    ['exed.conf', 'etc/exed.conf'],
    ['inventory', 'examples/demo/inventory'],
    ...playbooks.toSorted().map((name) => [name, name] as const),
  ])
}

export async function init(directory: string): Promise<void> {
  const shown = (name: string) => relative('.', resolve(directory, name))
  for (const [name, template] of templates()) {
    const path = resolve(directory, name)
    if (existsSync(path)) {
      console.log(`kept   ${shown(name)}`)
      continue
    }
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, readFileSync(join(ROOT, template)), { flag: 'wx' })
    console.log(`wrote  ${shown(name)}`)
  }
  const place = shown('')
  // The config's paths start at the directory in which EXEd will run.
  process.chdir(directory)
  const { tokens_file } = loadConfig('exed.conf').auth
  if (tokens_file && !existsSync(tokens_file)) {
    const token = await createToken(tokens_file, { name: 'admin', role: 'admin' })
    console.log(`\nThis admin token is shown only now:\n\n  export EXED_TOKEN=${token}`)
  }
  console.log(`\nStart it with "exed up"${place && ` in ${place}`}.`)
}
