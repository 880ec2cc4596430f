import { Argument, type Command, InvalidArgumentError, Option } from 'commander'
import type { Role, ServeOptions } from './server/start.js'
import type { TokenOptions } from './tokens.js'

// Each action imports what it needs, so that a client command never loads the server.
// scripts/build/bundles.js lists these imports.

const NAMED_CONF = process.env.EXED_CONF?.trim()

export function withConfig(command: Command): Command {
  return command.option(
    '-c, --conf <file>',
    'the config file, which may also be in EXED_CONF',
    NAMED_CONF || './exed.conf',
  )
}

export const collect = (value: string, earlier: string[] = []) => [...earlier, value]

function poolOption(): Option {
  return new Option('--pool <name>', 'take the jobs of this pool (default: "default")').argParser((name) => {
    if (!/^\w[\w.-]{0,63}$/.test(name))
      throw new InvalidArgumentError('Use letters, digits, ".", "_" and "-".')
    return name
  })
}

const serverOption = (description: string) => new Option('--server <url>', description).argParser(collect)

interface Examined {
  conf: string
  server?: string[]
}

export function addServerCommands(program: Command): void {
  const server = (role: Role, description: string) =>
    withConfig(program.command(role).description(description).helpGroup('Servers:'))
      .option('-d, --daemon', 'go into the background once it is ready')
      .option('--pid-file <file>', 'write the process id here')
      .action(async ({ exeConf, ...options }: ServeOptions & { exeConf?: string }) => {
        const { serve } = await import('./server/serve.js')
        await serve(role, { ...options, conf: exeConf ?? options.conf })
      })

  server('up', 'run the API and a worker, with an embedded Redis unless redis_url names one').addOption(
    poolOption(),
  )
  server('api', 'run the API server (the default)').showHelpAfterError(
    '(a command comes before its options, as in "exed doctor -c FILE")',
  )
  server('worker', 'run a worker')
    .addOption(poolOption())
    .addOption(serverOption('take jobs from this API with EXED_TOKEN, in place of Redis; repeat it for more'))
    .option('--exe-conf <file>', 'the same as --conf')

  withConfig(program.command('reload').helpGroup('Servers:'))
    .description("have this machine's servers read the config again, and say what came of it")
    .action(async ({ conf }: { conf: string }) => (await import('./reload.js')).reload(conf))

  program.commandsGroup('Setting up:')
  program
    .command('init')
    .description(
      'write a config for the repository here, or else a demo, and a first token; overwrites nothing',
    )
    .argument('[dir]', 'where to write them', '.')
    .option('--print', 'only print the config for the repository, and write nothing')
    .action(async (directory: string, { print }: { print?: boolean }) =>
      (await import('./init.js'))[print ? 'printConfig' : 'init'](directory),
    )

  program
    .command('import')
    .description('write a config, inventories and runbooks from what another tool has exported')
    .command('awx')
    .description('read the JSON or YAML of "awx export"; overwrites no edit')
    .argument('<file>', 'the export, or - for standard input')
    .requiredOption('--out <dir>', 'where to write them')
    .action(async (file: string, { out }: { out: string }) =>
      (await import('./import.js')).importAwx(file, out),
    )

  withConfig(program.command('doctor'))
    .description('check the config, each project and its inventory, Redis, workers and plugins')
    .addOption(serverOption('for a worker that dials out: check this API, in place of Redis'))
    .action(async ({ conf, server }: Examined) => (await import('./doctor.js')).doctor(conf, server))

  withConfig(program.command('health'))
    .description("exit with 0 if this machine's API is ready, or if it has none and its worker is alive")
    .addOption(serverOption('for a worker that dials out: check that this API takes its token'))
    .action(async ({ conf, server }: Examined) => (await import('./health.js')).health(conf, server))

  const token = program.command('token').description('create, list and revoke tokens')
  withConfig(token.command('create'))
    .description('print a new token; only its hash is stored')
    .argument('<name>')
    .addOption(
      new Option('--role <role>')
        .choices(['viewer', 'operator', 'admin', 'approver', 'worker'])
        .makeOptionMandatory(),
    )
    .option('--hosts <pattern>', 'confine it to these hosts')
    .option('--allow <list>', 'confine it to these operations, as in service:nginx,deploy:web', collect)
    .option(
      '--projects <list>',
      'confine it to these projects (default: "default"; all for an admin with no other limit)',
      collect,
    )
    .option('--credentials <list>', 'let its requests use these named credentials', collect)
    .option('--pools <list>', 'for a worker: the pools whose jobs it may take (default: "default")', collect)
    .option('--expires <time>', 'its life, as in 90d')
    .option('--needs-approval', 'its changes wait for an admin')
    .action(async (name: string, options: TokenOptions) =>
      (await import('./tokens.js')).create(name, options),
    )
  withConfig(token.command('list'))
    .description('list the tokens')
    .action(async ({ conf }: { conf: string }) => (await import('./tokens.js')).list(conf))
  withConfig(token.command('revoke'))
    .description('end a token, and its open streams')
    .argument('<name>')
    .action(async (name: string, { conf }: { conf: string }) =>
      (await import('./tokens.js')).revoke(name, conf),
    )

  const plugin = program.command('plugin').description('write a new plugin, or list the loaded ones')
  plugin
    .command('new')
    .description('write a working plugin package, with its test, to DIR/NAME')
    .addArgument(new Argument('<kind>').choices(['task', 'executor']))
    .argument('<name>')
    .option('--dir <dir>', 'where to put it', 'modules')
    .option('--typescript', 'write it in TypeScript')
    .action(async (kind: string, name: string, options: { dir: string; typescript?: boolean }) =>
      (await import('./scaffold.js')).newPlugin(kind, name, options),
    )
  plugin
    .command('link')
    .description("lend this EXEd's SDK and testkit to the plugin in this folder, for its types and tests")
    .action(async () => (await import('./scaffold.js')).linkSdk('.'))
  withConfig(plugin.command('list'))
    .description('list the plugins that load')
    .action(async ({ conf }: { conf: string }, command: Command) =>
      (await import('./plugins.js')).listPlugins(
        conf,
        Boolean(NAMED_CONF) || command.getOptionValueSource('conf') === 'cli',
      ),
    )
}
