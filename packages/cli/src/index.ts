import { Command } from 'commander'
import { VERSION } from './assets.js'
import { addServerCommands } from './server-commands.js'

const program = new Command('exed')
  .description('Runs operations on fleets of servers.')
  .usage('[-c FILE] [-d] | <command> [options]')
  .version(VERSION, '-v, --version')
  .enablePositionalOptions()
  .addHelpText(
    'after',
    '\nWith no command, exed runs the API server, and takes its -c/--conf FILE and -d/--daemon.',
  )

addServerCommands(program)

const args = process.argv.slice(2)
const classicForm = args.length === 0 || /^-(?!(h|v|-help|-version)$)/.test(args[0]!)

try {
  await program.parseAsync(classicForm ? ['api', ...args] : args, { from: 'user' })
} catch (error) {
  const expected = error instanceof Error && (error.name === 'StartupError' || 'syscall' in error)
  console.error('exed:', expected ? error.message : error)
  process.exit(1)
}
