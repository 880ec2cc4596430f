import { join } from 'node:path'
import {
  checkPlainData,
  commandEntry,
  CommandOutput,
  CONTROLLER,
  type Executor,
  type Inventory,
  type Run,
} from '@exed/core'
import { patternFor } from '@exed/core/targets'
import { NOT_PLAYBOOKS, roleDirectories } from './project/catalogue.js'
import { exists } from './project/fingerprint.js'
import { DEPLOY_PLAY, deployPlaybook } from './run/deploy.js'
import { limitOf, widening } from './run/limit.js'
import { commandTask, factsTask, moduleTask, pingTask, serviceTask } from './run/modules.js'
import type { Ansible } from './run/session.js'
import { runSingle } from './run/single.js'
import { runSteps } from './run/steps.js'

export function operationsOf(ansible: Ansible, inventory: Inventory): Executor['operations'] {
  const { project, engines } = ansible
  return {
    ping: (run) => runSingle(ansible, run, { task: pingTask }),

    facter: (run) =>
      runSingle(ansible, run, {
        task: () => factsTask(run.args),
        entry: (result, status) => ({ status, facts: result.ansible_facts ?? {} }),
      }),

    service: (run) =>
      runSingle(ansible, run, {
        task: () => serviceTask(run.args),
        entry: ({ diff }, status) => ({ status, ...(run.diff && diff ? { diff } : {}) }),
      }),

    execute: (run) =>
      runSingle(ansible, run, {
        task: (directory) => commandTask(run, directory, project.workdir),
        entry({ code, out, err }) {
          const output = new CommandOutput(run.maxOutput)
          output.stdout.add(Buffer.from(out as string, 'base64'))
          output.stderr.add(Buffer.from(err as string, 'base64'))
          return commandEntry({ rtc: code as number, ...output.end() })
        },
      }),

    module(run) {
      checkPlainData('args', run.args.args)
      const playbook = () => ({
        name: run.args.module,
        tasks: [{ ...moduleTask(run.args), tags: ['always'] }],
      })
      return runSteps(ansible, run, {
        playbook,
        operatorsModules: true,
        hostModule: run.args.hostOnly ? run.args.module : undefined,
      })
    },

    async *deploy(run) {
      const { role, tags, vars } = run.args
      const onPath = roleDirectories(project, (await engines.current()).installation)
      // Ansible's last resort is to take the name for a path from the working directory.
      if (exists(project.path(role)) && !onPath.some((directory) => exists(join(directory, role)))) {
        throw new Error(`the role '${role}' was not found in ${onPath.join(':')}`)
      }
      await refuseImplicitLocalhost(inventory, run)
      const playbook = deployPlaybook(project)
      const standIn = exists(playbook) ? undefined : DEPLOY_PLAY
      const _targets = run.hosts.map(patternFor)
      yield* runSteps(ansible, run, { playbook, standIn, tags, vars: { ...vars, _targets, _role: role } })
    },

    async *playbook(run) {
      const { playbook, tags, skipTags, vars, templates } = run.args
      const aside = playbook.split('/').find((part) => NOT_PLAYBOOKS.includes(part))
      if (aside) throw new Error(`a file under ${aside}/ is not a playbook`)
      await refuseImplicitLocalhost(inventory, run)
      const plan = {
        playbook: join(project.playbooks, playbook),
        tags,
        skipTags,
        templates,
        vars: { ...vars, _targets: run.hosts.map(patternFor) },
      }
      const limit = await limitOf(run, inventory)
      yield* runSteps(ansible, run, { ...plan, limit, onRefresh: widening(run, limit) })
    },
  }
}

/** If "localhost" left the inventory while the job waited, Ansible would put the controller in its place. */
async function refuseImplicitLocalhost(inventory: Inventory, { hosts, reach }: Run): Promise<void> {
  const names = [...(reach?.controller ? [] : [CONTROLLER]), '127.0.0.1', '::1']
  for (const host of names.filter((name) => hosts.includes(name))) {
    if ((await inventory.match(host)).length === 0) throw new Error(`${host} is no longer in the inventory`)
  }
}
