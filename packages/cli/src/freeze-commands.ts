import type { FreezeView, ProjectChoice } from '@exed/core'
import type { Command } from 'commander'
import { localTime, printNames, printRows } from './client/cells.js'
import { connect } from './client/connect.js'
import { inert, printJson } from './client/terminal.js'
import { timeOf } from './client/times.js'

type PutFlags = ProjectChoice &
  Partial<Record<'hosts' | 'reason' | 'from' | 'until' | 'cron' | 'duration' | 'tz', string>>

const EXAMPLES = `
Examples:
  exed freezes put incident --hosts db --until +2h --reason 'restoring a backup'
  exed freezes put weekend --cron '0 16 * * fri' --duration 64h --tz Europe/Paris`

function stateOf({ active, starts_at, ends_at }: FreezeView): string {
  if (active) return ends_at === null ? 'in force' : `in force until ${localTime(ends_at)}`
  return starts_at === null ? 'over' : `begins ${localTime(starts_at)}`
}

async function list({ json, project }: ProjectChoice & { json?: boolean }): Promise<void> {
  const freezes = await connect({ project }).freezes()
  if (json) return printJson(freezes)
  if (freezes.length === 0) return printNames([], 'there are no freezes')
  const rows = freezes.map((freeze) => [
    freeze.name,
    freeze.project,
    [freeze.hosts ?? 'all'].flat().join(','),
    freeze.active ? 'in force' : freeze.starts_at === null ? 'over' : localTime(freeze.starts_at),
    freeze.ends_at === null ? '' : localTime(freeze.ends_at),
    freeze.reason ?? '',
  ])
  printRows(['NAME', 'PROJECT', 'HOSTS', 'BEGINS', 'ENDS', 'REASON'], rows)
}

async function put(name: string, { from, until, ...flags }: PutFlags): Promise<void> {
  const body = { ...flags, from: timeOf('--from', from), until: timeOf('--until', until) }
  console.log(inert(`freeze ${name}: ${stateOf(await connect().putFreeze(name, body))}`))
}

export function addFreezes(program: Command): void {
  const freezes = program
    .command('freezes')
    .description('list, put and lift the times in which nothing may change')
    .addHelpText('after', EXAMPLES)
  freezes
    .command('list', { isDefault: true })
    .description('list the freezes')
    .option('--project <name>', 'only those of this project (default: EXED_PROJECT, or all)')
    .option('--json', 'print the result as JSON')
    .action(list)
  freezes
    .command('show <name>')
    .description('print a freeze as JSON')
    .action(async (name: string) => printJson(await connect().freeze(name)))
  freezes
    .command('put <name>')
    .description('create or replace one, with --until or with --cron')
    .option('--project <name>', 'the project (default: EXED_PROJECT, or "default")')
    .option('--hosts <pattern>', 'only these hosts')
    .option('--reason <text>', 'what those whom it stops are told')
    .option('--from <time>', 'when it begins (default: now)')
    .option('--until <time>', "when it ends, as in '2027-01-04 08:00', 2027-01-04T07:00:00Z or +2h")
    .option('--cron <times>', 'each time that it begins')
    .option('--duration <time>', 'with --cron: how long it lasts, as in 12h')
    .option('--tz <zone>', 'with --cron: its time zone (default: UTC)')
    .addHelpText('after', EXAMPLES)
    .action(put)
  freezes
    .command('delete <name>')
    .description('lift a freeze')
    .action(async (name: string) => {
      await connect().deleteFreeze(name)
      console.log(inert(`lifted freeze ${name}`))
    })
}
