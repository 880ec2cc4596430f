// The shells' scripts only pass the line to "exed completion --line", which knows the commands and asks the server.
import type { Client } from '@exed/client'
import { shortId } from '@exed/client/format'
import type { Command, Option } from 'commander'
import { connect } from './connect.js'
import { UsageError } from './terminal.js'

const PATIENCE_MS = 3000

/** No name is ever expanded by the shell, since an inventory may have any. */
const SCRIPTS: Record<string, string> = {
  bash: `_exed() {
  local name line=\${COMP_LINE:0:COMP_POINT}
  local word=\${line##*[[:space:]]}
  # Bash replaces only what follows the last ":" or "=".
  local kept=\${word%"\${word##*[:=]}"}
  COMPREPLY=()
  while IFS= read -r name; do
    printf -v name %q "\${name#"$kept"}"
    COMPREPLY+=("\${name//\\\\,/,}")
  done < <(exed completion --line "$line" 2>/dev/null)
}
complete -o default -F _exed exed`,
  zsh: `#compdef exed
_exed() {
  local -a names
  names=(\${(f)"$(exed completion --line "\${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  (( $#names )) && compadd -- $names || _files
}
if [[ $funcstack[1] == _exed ]]; then _exed; else compdef _exed exed; fi`,
}

const hosts = async (client: Client) =>
  (await Promise.all([client.groups().then(Object.keys), client.hosts()])).flat()
const projects = async (client: Client) => (await client.projects()).map(({ name }) => name)
const schedules = async (client: Client) => (await client.schedules()).map(({ name }) => name)

/** By the name of an argument or an option, or by "COMMAND NAME". */
const VALUES: Record<string, (client: Client) => Promise<string[]>> = {
  hosts,
  host: hosts,
  pattern: hosts,
  project: projects,
  'projects name': projects,
  'schedules name': schedules,
  playbook: (client) => client.list('playbooks'),
  'runbook name': async (client) => (await client.runbooks()).map(({ name }) => name),
  'deploy role': (client) => client.list('roles'),
  'task type': async (client) => (await client.plugins('task')).map(({ type }) => type),
  jid: async (client) => (await client.jobs({ limit: 20 })).items.map(({ jid }) => shortId(jid)),
  'service action': async () => ['start', 'stop', 'restart', 'reload'],
  only: async () => ['changed', 'failed'],
  shell: async () => Object.keys(SCRIPTS),
}

function wordsOf(line: string): string[] {
  const words = line.match(/('[^']*'?|"[^"]*"?|\\.|[^\s'"\\])+/g) ?? []
  const plain = words.map((word) => word.replace(/'([^']*)'?|"([^"]*)"?|\\(.)/g, '$1$2$3'))
  return line.endsWith(words.at(-1) ?? '\0') ? plain : [...plain, '']
}

async function candidates(program: Command, words: string[], current: string): Promise<string[]> {
  let command = program
  let awaited: Option | undefined
  let given = 0
  for (const word of words) {
    const inner = given === 0 && command.commands.find((other) => other.name() === word)
    if (word === '--') return []
    if (awaited) awaited = undefined
    else if (word.startsWith('-'))
      awaited = optionsOf(command).find(
        ({ short, long, required }) => required && [short, long].includes(word),
      )
    else if (inner) command = inner
    else if (command !== program) given++
  }
  if (!awaited && current.startsWith('-'))
    return optionsOf(command).flatMap(({ long, hidden }) => (hidden ? [] : (long ?? [])))
  if (!awaited && command.commands.length > 0 && words.at(-1) !== '--project')
    return command.commands.map((inner) => inner.name())

  const name =
    words.at(-1) === '--project' ? 'project' : (awaited ?? command.registeredArguments[given])?.name()
  const family = (command.parent === program ? command : command.parent)?.name()
  const values = VALUES[`${family} ${name}`] ?? VALUES[name ?? '']
  const project = /--project[= ](\S+)/.exec(words.join(' '))?.[1]
  const names = (await values?.(connect({ project }))) ?? []
  // Of a pattern, only the last part is being typed.
  const before = values === hosts ? /^(.*[,:])?[!&]?/.exec(current)![0] : ''
  return names.map((value) => before + value)
}

/** "exed jobs" stands for "exed jobs list". */
const optionsOf = (command: Command) =>
  (command.commands.find((inner) => inner.name() === 'list') ?? command).options

export async function completion(program: Command, shell: string | undefined, line?: string): Promise<void> {
  if (line === undefined) {
    if (!Object.hasOwn(SCRIPTS, shell ?? '')) throw new UsageError('name the shell: bash or zsh')
    return console.log(SCRIPTS[shell!])
  }
  setTimeout(() => process.exit(), PATIENCE_MS).unref()
  const words = wordsOf(line).slice(1)
  const current = words.pop() ?? ''
  for (const name of new Set(await candidates(program, words, current)))
    if (name.startsWith(current) && !/\p{Cc}/u.test(name)) console.log(name)
}
