import { type Command, Option } from 'commander'
import type { LoginOptions } from './client/login.js'
import { ACTIONS as JOBS } from './client/jobs.js'
import { ACTIONS as LISTINGS } from './client/listings.js'
import { ACTIONS as OPERATIONS } from './client/operations.js'
import { playFlags } from './client/play-flags.js'
import { ACTIONS as RECORDS } from './client/records.js'
import { addFreezes } from './freeze-commands.js'
import { collect } from './server-commands.js'

const JSON_FLAG = ['--json', 'print the result as JSON'] as const
const PROJECT = ['--project <name>', 'the project (default: EXED_PROJECT, or "default")'] as const
const OF_PROJECT = ['--project <name>', 'only those of this project (default: EXED_PROJECT, or all)'] as const
const REF = ['--ref <name>', "a branch or tag in place of the project's own"] as const
const DETACH = ['--detach', "print the job's id and return"] as const

function examples(command: Command, ...lines: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${lines.map((line) => `  exed ${line}`).join('\n')}`)
}

const verbose = (command: Command) =>
  command
    .option('--verbose', "show each step's whole result")
    .option(
      '-v',
      "the same; for a role or playbook that starts, also Ansible's -v to -vvvv",
      (_, count?: number) => (count ?? 0) + 1,
    )

const starting = (command: Command) =>
  command
    .option('--run-at <time>', "start no earlier, as in '2027-01-31 02:00', 2027-01-31T01:00:00Z or +2h")
    .option('--override-freeze <why>', 'for an admin: run it despite any freeze')

const OPTION_SETS = {
  check: (command: Command) =>
    command
      .option('-C, --check', 'a dry run: report what would change')
      .option('--plan', 'a dry run with diffs, and then ask whether to apply it'),
  diff: (command: Command) => command.option('-D, --diff', 'show changes to files'),
  secret: (command: Command) =>
    command.option('--secret <name|@file>', 'a secret, from this environment variable or file', collect),
  variables: (command: Command) =>
    verbose(command).option(
      '-e, --extra-vars <key=text|key:=json|{json}|@file>',
      'variables, options or inputs',
      collect,
    ),
  tags: (command: Command) =>
    command.option('-t, --tags <tags>', 'run only the tasks with these tags', collect),
  play: (command: Command) => playFlags().forEach((flag) => command.addOption(flag)),
  queue: (command: Command) => command.option('--queue', 'wait for hosts that another job holds'),
}

function addOperations(program: Command): void {
  function add(
    usage: string,
    description: string,
    sets: (keyof typeof OPTION_SETS)[],
    ...uses: string[]
  ): Command {
    const command = program.command(usage).description(description)
    for (const set of sets) OPTION_SETS[set](command)
    command
      .option(...JSON_FLAG)
      .option(...DETACH)
      .option(...PROJECT)
      .option(...REF)
      .option('--timeout <seconds>', 'stop the work after this long')
      .option('-K, --ask-become-pass', 'ask for the password for become')
      .option('--credentials <list>', "use these named credentials, over the project's own", collect)
      .option('--pool <name>', 'run in this pool of workers')
      .option('--notify <webhook>', 'tell this webhook when it ends', collect)
    starting(command)
    if (command.name() !== 'runbook')
      command
        .option('-b, --become', 'escalate privileges')
        .option('--become-user <user>', 'run as this user')
        .option('--executor <name>', 'use this executor only')
    if (!['release', 'task', 'runbook'].includes(command.name()))
      command.option('--slices <count>', 'share the hosts among this many workers')
    return examples(command, ...uses.map((use) => `${command.name()} ${use}`)).action(
      OPERATIONS[command.name() as keyof typeof OPERATIONS] as never,
    )
  }

  add('ping <hosts>', 'check that hosts can be reached', [], 'all')
  add('facts <hosts>', 'show facts about hosts', [], "web --filter 'ansible_distribution*'").option(
    '--filter <pattern>',
    'only these facts',
    collect,
  )
  add(
    'run <hosts> <command...>',
    'run a shell command',
    ['secret'],
    "'web*' -- uptime",
    "db1 --become -- 'du -sh /var/* | sort -h'",
  )
    .option('--env <key=text>', 'a variable for its environment', collect)
    .showHelpAfterError('(put -- before a command that has options of its own)')
  add(
    'service <hosts> <name> <action>',
    'start, stop, restart or reload a service',
    ['check', 'diff'],
    'web nginx reload',
  )
    .option('--graceful', 'reload instead of restarting')
    .option('--enabled', 'start it at boot')
    .option('--no-enabled', 'do not start it at boot')
  add(
    'module <hosts> <module> [args...]',
    'run an Ansible module, or a Salt function',
    ['variables', 'secret', 'check', 'diff'],
    'web apt name=curl state=present --become',
  )
  const play = ['variables', 'secret', 'tags', 'check', 'diff', 'play', 'queue'] as const
  add(
    'deploy <hosts> <role>',
    'apply a role',
    [...play],
    'web site -e site_title=Hello --check --diff',
    'web site -e @vars.yml',
  )
  add(
    'playbook <hosts> <playbook>',
    'run a playbook; hosts other than "all" are its limit',
    [...play],
    'all site.yml --tags config',
  )
    .option('--skip-tags <tags>', 'leave out the tasks with these tags', collect)
    .showHelpAfterError(
      '(the hosts come first, as in "exed playbook all site.yml"; --project chooses the inventory)',
    )
  const plugin = ['variables', 'secret', 'check', 'queue'] as const
  add(
    'release <hosts> <app> [revision]',
    'release a revision, or with none show what is live',
    [...plugin],
    'web shop v1.4 -e giturl=https://example.com/shop.git -e service=shop',
    'web shop --rollback -e service=shop',
  )
    .option('--rollback', 'go back to the revision, or to the previous one')
    .option('--type <type>', 'the release plugin (default: common)')
  add(
    'task <hosts> <type>',
    'run a task plugin',
    [...plugin],
    'web rolling-restart -e service=shop -e batch=25% -e health.port=8080',
  )
    .option('--name <label>', 'a label for this run')
    .option('--query', 'only report its state on the hosts')
  add(
    'runbook <name>',
    'run a runbook, asking for the inputs that are missing',
    [...plugin, 'diff'],
    'release-shop -e version=v1.4 --plan',
  )
}

function addJobs(program: Command): void {
  const jobs = examples(
    program.command('jobs').description('list, show, follow and control jobs; the start of a jid will do'),
    'jobs --phase failed',
    'jobs log 0b6f4c1e --only failed',
  )
  const add = (usage: string, description: string) => {
    const command = jobs.command(usage, { isDefault: usage === 'list' }).description(description)
    return command.action(JOBS[command.name() as keyof typeof JOBS] as never)
  }
  const list = add('list', 'list jobs, newest first')
  const search = add('search <text>', 'find jobs by a part of a line of their output')
  for (const command of [list, search])
    searchable(command)
      .option('--subject <words>', 'words of its playbook, command or the like')
      .option('--id <start>', 'the start of its jid')
      .option('--phase <phase>', 'such as running or failed')
      .option('--operate <operation>', 'such as deploy')
      .option('--host <host>', 'only jobs on this host')
      .option(...OF_PROJECT)
      .option('--limit <count>', 'how many', '20')
      .option(...JSON_FLAG)
  search.option('--cursor <cursor>', 'go on where an earlier search stopped')
  verbose(add('show <jid>', 'show a job as it stands')).option(...JSON_FLAG)
  verbose(add('follow <jid>', 'show a job until it ends')).option(...JSON_FLAG)
  verbose(add('log <jid>', "print a job's log"))
    .option('-f, --follow', 'go on until the job ends')
    .option('--host <pattern>', 'only these hosts')
    .option('--only <changed|failed>', 'only such results')
  starting(
    add('retry <jid>', 'run it again on the hosts that did not succeed, or a runbook from its failed step'),
  )
    .option('--all', 'on all its hosts, or from the first step')
    .option(...DETACH)
    .option(...JSON_FLAG)
  starting(verbose(add('apply <jid>', 'do what a dry run has planned')))
    .option('--planned', 'on the hosts that it did plan, if it failed on others')
    .option(...DETACH)
    .option(...JSON_FLAG)
  add('cancel <jid>', 'stop a job')
  for (const command of [
    add('approve <jid>', 'let a job that awaits approval run'),
    add('reject <jid>', 'refuse a job that awaits approval'),
  ])
    command
      .option('--step <name>', 'refuse unless the runbook waits at this step')
      .option('--reason <text>', 'for its starter to read')
  add('delete <jid>', 'delete a job that has ended')
}

function searchable(command: Command): Command {
  return command
    .option('--actor-contains <text>', 'a part of the name of who did it')
    .option('--host-contains <text>', "a part of a host's name")
    .option('--since <time>', 'a date, or a time such as 2027-01-31T12:00:00Z')
    .option('--until <time>', 'likewise')
}

function addSchedules(program: Command): void {
  const schedules = program.command('schedules').description('list, put, pause, run and delete schedules')
  const example = "schedules put nightly '0 3 * * *' deploy web role=site --tz Europe/Paris"
  examples(schedules, example)
  const add = (usage: string, description: string, name: keyof typeof RECORDS, isDefault = false) =>
    schedules
      .command(usage, { isDefault })
      .description(description)
      .action(RECORDS[name] as never)
  add('list', 'list the schedules', 'listSchedules', true)
    .option(...OF_PROJECT)
    .option(...JSON_FLAG)
  add('show <name>', 'print a schedule as JSON', 'showSchedule')
  add(
    'put <name> <times> <operation> <hosts> [fields...]',
    'create or replace one; times are a cron expression or an rrule, and fields are those of its POST, as key=text, key:=json or @file. A runbook has its name in place of hosts',
    'putSchedule',
  )
    .option('--tz <zone>', 'its time zone (default: UTC)')
    .option(...PROJECT)
    .option(...REF)
    .addHelpText('after', `\nExample:\n  exed ${example}`)
  add('pause <name>', 'stop a schedule from firing', 'pauseSchedule')
  add('resume <name>', 'let it fire again', 'resumeSchedule')
  starting(add('run <name>', "make a schedule's job now", 'runSchedule'))
    .option(...DETACH)
    .option(...JSON_FLAG)
  add('delete <name>', 'delete a schedule', 'deleteSchedule')
}

function addProjects(program: Command): void {
  const projects = program.command('projects').description('list the projects, or fetch one now')
  examples(projects, 'projects sync prod')
  projects
    .command('list', { isDefault: true })
    .description('list the projects')
    .option(...JSON_FLAG)
    .action(RECORDS.listProjects as never)
  projects
    .command('sync [name]')
    .description("fetch a project's repository now")
    .option(...PROJECT)
    .option(...JSON_FLAG)
    .action(RECORDS.syncProject as never)
}

function addListings(program: Command): void {
  const add = (usage: string, description: string) => {
    const command = program
      .command(usage)
      .description(description)
      .option(...JSON_FLAG)
    return command.action(LISTINGS[command.name() as keyof typeof LISTINGS] as never)
  }
  for (const command of [
    examples(add('hosts [pattern]', 'list the hosts that a pattern selects'), "hosts 'web:!web3'"),
    add('groups', 'list the groups and their hosts'),
    add('playbooks', 'list the playbooks'),
    add('roles', 'list the roles'),
    add('runbooks', 'list the runbooks and their inputs'),
  ])
    command.option(...PROJECT).option(...REF)
  add('drift', 'list the hosts that scheduled dry runs would change').option(...PROJECT)
  add('workers', 'list the workers')
  examples(
    searchable(add('audit', 'read the audit trail, newest first')),
    'audit --outcome refused --since 2027-01-31',
  )
    .option('--actor <name>', 'only what this token did')
    .option('--action <action>', 'such as deploy or cancel')
    .option('--outcome <outcome>', 'such as refused or failed')
    .option('--host <host>', 'only on this host')
    .option('--schedule <name>', 'only what is about this schedule')
    .option(...OF_PROJECT)
    .option('--limit <count>', 'how many', '20')
  add('whoami', 'show what the token may do')
}

function addLogin(program: Command): void {
  examples(
    program.command('login [url]'),
    'login https://exed.example.com',
    'login https://exed.example.com --user ann < password.txt',
  )
    .description("sign in through your company's provider, with a browser on any machine or with a password")
    .option(
      '-u, --user <name>',
      'your name in an LDAP directory; the password is asked for, or read from standard input',
    )
    .option('--provider <name>', 'which directory, if the server has several')
    .action(async (url: string | undefined, options: LoginOptions) =>
      (await import('./client/login.js')).login(url, options),
    )
  program
    .command('logout [url]')
    .description('end that session')
    .action(async (url?: string) => (await import('./client/login.js')).logout(url))
}

function addCompletion(program: Command): void {
  program
    .command('completion [shell]')
    .description('print the script that completes commands, hosts and playbooks in bash or zsh')
    .addOption(new Option('--line <text>').hideHelp())
    .addHelpText(
      'after',
      '\nIn ~/.bashrc, or with zsh in ~/.zshrc after compinit:\n  source <(exed completion bash)',
    )
    .action(async (shell: string | undefined, { line }: { line?: string }) =>
      (await import('./client/completion.js')).completion(program, shell, line),
    )
}

export function addClientCommands(program: Command): void {
  program.commandsGroup('The client, which uses EXED_URL, EXED_TOKEN and EXED_PROJECT:')
  for (const add of [
    addOperations,
    addJobs,
    addSchedules,
    addFreezes,
    addProjects,
    addListings,
    addLogin,
    addCompletion,
  ])
    add(program)
}
