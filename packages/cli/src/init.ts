import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { createToken } from '@exed/access'
import { loadConfig } from '@exed/config'
import { plural } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { survey, type Survey } from '@exed/executor-ansible'
import { ROOT } from './assets.js'
import { inert } from './client/terminal.js'
import { keepOutOfGit } from './init/ignore.js'
import { describe, planProjects, sectionOf } from './init/projects.js'

const CONFIG = 'exed.conf'
/** A repository may well have a "data" or a "tokens.json" of its own. */
const OWN_DIRECTORY = '.exed'

const SALT_SECTION = `[salt]
# EXEd starts once these lead to salt-api.
url =
username =
password_file =
`

type Files = Map<string, string | Buffer>

const template = (name: string) => readFileSync(join(ROOT, name), 'utf8')
const sayBy = (print: (line: string) => void) => (verb: string, text: string) =>
  print(inert(`${verb.padEnd(6)} ${text}`))

type Say = ReturnType<typeof sayBy>

function demoFiles(): Files {
  const playbooks = readdirSync(join(ROOT, 'playbooks'), { recursive: true, encoding: 'utf8' })
    .map((name) => join('playbooks', name))
    .filter((name) => statSync(join(ROOT, name)).isFile())
  return new Map([
    [CONFIG, template('etc/exed.conf')],
    ['inventory', template('examples/demo/inventory')],
    ['runbooks/release-site.yml', template('examples/demo/runbooks/release-site.yml')],
    ...playbooks.toSorted().map((name) => [name, template(name)] as const),
  ])
}

function configWith(sections: string[]): string {
  const common = template('etc/exed.conf')
    .replace(/^\[ansible\][^]*/m, '')
    .replace(/^tokens_file = .*/m, `tokens_file = ${OWN_DIRECTORY}/tokens.json`)
    .replace(/^data_dir = .*/m, `data_dir = ${OWN_DIRECTORY}`)
  return common + sections.join('\n')
}

function listed(noun: string, names: string[]): string {
  const first = names.slice(0, 8).join(', ') + (names.length > 8 ? ', …' : '')
  return plural(names.length, noun) + (first && `: ${first}`)
}

function configFor(found: Survey, say: Say): string {
  const projects = planProjects(found)
  if (found.hasConfig) say('found', join(found.workdir, 'ansible.cfg'))
  say('found', listed('playbook', found.playbooks))
  say('found', listed('role', found.roles))
  for (const project of projects) say('made', describe(project))
  for (const { note } of projects) if (note) say('note', note)
  for (const kind of found.asksFor)
    say(
      'note',
      `ansible.cfg asks for the ${kind} password, which a server cannot type; set ${kind}_password_file`,
    )
  return configWith(projects.map((project) => sectionOf(project, found)))
}

function usesSalt(): boolean {
  const executors = process.env.EXED_RUNNER_EXECUTOR
  if (executors) return /\bsalt\b/i.test(executors) && !/\b(ansible|ssh)\b/i.test(executors)
  return (
    ['.', 'salt', 'states'].some((home) => existsSync(join(home, 'top.sls'))) && !existsSync('ansible.cfg')
  )
}

/** Undefined where there is no repository of any kind. */
function configForHere(say: Say): string | undefined {
  if (usesSalt()) {
    say('note', `set the keys of [salt] in ${CONFIG}`)
    return configWith([SALT_SECTION]).replace(/^executor = .*/m, 'executor = salt')
  }
  const found = survey('.')
  if (found) return configFor(found, say)
  if (!existsSync('.git')) return undefined
  say('note', `this repository has no playbook, role or inventory yet; name one in ${CONFIG} when it has`)
  return configWith(['[ansible]\ninventory = ,\n'])
}

/** The demo is for a place where there is nothing for it to get in the way of. */
function filesToWrite(say: Say): Files {
  const config = configForHere(say)
  return config ? new Map([[CONFIG, config]]) : demoFiles()
}

export function printConfig(directory: string): void {
  process.chdir(directory)
  const config = configForHere(sayBy(console.error))
  if (!config) throw new StartupError(`${process.cwd()} has no playbook, role or inventory`)
  process.stdout.write(config)
}

export async function init(directory: string): Promise<void> {
  // A reader that has had enough, as "head" has, is no reason to leave the files half written.
  process.stdout.on('error', () => {})
  const say = sayBy(console.log)
  const place = relative('.', directory)
  mkdirSync(directory, { recursive: true })
  // The config's paths start at the directory in which EXEd will run.
  process.chdir(directory)
  if (existsSync(CONFIG)) say('kept', join(place, CONFIG))
  for (const [name, content] of existsSync(CONFIG) ? [] : filesToWrite(say)) {
    const kept = existsSync(name)
    mkdirSync(dirname(name), { recursive: true })
    if (!kept) writeFileSync(name, content, { flag: 'wx' })
    say(kept ? 'kept' : 'wrote', join(place, name))
  }

  const { auth, runner, projects } = loadConfig(CONFIG)
  const { tokens_file, secret_key_file } = auth
  const ignored = await keepOutOfGit(
    [tokens_file, secret_key_file, runner.data_dir].flatMap((path) => path ?? []),
  )
  if (ignored.length > 0) say('wrote', `${join(place, '.gitignore')}: ${ignored.join(' ')}`)
  if (tokens_file && !existsSync(tokens_file)) {
    mkdirSync(dirname(tokens_file), {
      recursive: true,
      mode: tokens_file.startsWith(runner.data_dir) ? 0o700 : undefined,
    })
    const token = await createToken(tokens_file, { name: 'admin', role: 'admin' })
    console.log(`\nThis admin token is shown only now:\n\n  export EXED_TOKEN=${token}`)
  }
  const example = projects[1] ? '. "exed projects" then lists the names for --project' : ''
  console.log(`\nStart it with "exed up"${place && ` in ${place}`}${example}.`)
}
