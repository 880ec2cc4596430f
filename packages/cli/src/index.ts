import { Command } from 'commander'
import { VERSION } from './assets.js'
import { addClientCommands } from './client-commands.js'
import { inert } from './client/terminal.js'
import { addServerCommands } from './server-commands.js'

const EPILOGUE = `
With no command, exed runs the API server, and takes its -c/--conf FILE and -d/--daemon.
A client command exits with 0 on success, 2 if a host or the job failed, and 1 for anything else.

Examples:
  exed init && exed up
  exed run 'web*' -- uptime`

/** Errors that are the user's to mend, and so need no stack trace. */
const EXPECTED = new Set(['StartupError', 'UsageError', 'ApiError', 'ConnectionError'])

const HINTS: Record<string, string> = {
  unauthorized: ' (the client reads it from EXED_TOKEN, or has it from "exed login")',
  frozen: ' (an admin can pass with --override-freeze WHY)',
  host_conflict: ' (a job that is started with --queue waits for its turn)',
}

const program = new Command('exed')
  .description('Runs operations on fleets of servers.')
  .usage('[-c FILE] [-d] | <command> [options]')
  .version(VERSION, '-v, --version')
  .enablePositionalOptions()
  .addHelpText('after', EPILOGUE)

addServerCommands(program)
addClientCommands(program)

const args = process.argv.slice(2)
// Before the command it stands for the variable, which suits an alias.
if (args[0] === '--project' && args.length > 2) process.env.EXED_PROJECT = args.splice(0, 2)[1]
else if (args[0]?.startsWith('--project=') && args.length > 1)
  process.env.EXED_PROJECT = args.shift()!.split('=')[1]
const classicForm = args.length === 0 || /^-(?!(h|v|-help|-version)$)/.test(args[0]!)

/** With nothing left to wait for, Node would end with 0 in the middle of a command. */
function refuseToEndEarly(): void {
  console.error('exed: the command did not finish: a connection or an input was closed without an answer')
  process.exit(1)
}

process.once('beforeExit', refuseToEndEarly)
program
  .parseAsync(classicForm ? ['api', ...args] : args, { from: 'user' })
  .then(() => process.off('beforeExit', refuseToEndEarly))
  .catch((error: unknown) => {
    const expected = error instanceof Error && (EXPECTED.has(error.name) || 'syscall' in error)
    const hint = (expected && 'code' in error && HINTS[String(error.code)]) || ''
    console.error('exed:', expected ? inert(error.message) + hint : error)
    process.exit(1)
  })
