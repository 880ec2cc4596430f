import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { commandEntry, CommandOutput, type Executor, type Inventory, type Run } from '@exed/core'
import { literal } from './run/literal.js'
import type { Ansible } from './run/session.js'
import { runSingle } from './run/single.js'
import { runSteps } from './run/steps.js'

const base64 = (text: string) => Buffer.from(text).toString('base64')

export function operationsOf(ansible: Ansible, inventory: Inventory): Executor['operations'] {
  const { project, engines } = ansible
  return {
    ping: (run) => runSingle(ansible, run, { task: () => ({ 'ansible.builtin.ping': {} }) }),

    facter: (run) =>
      runSingle(ansible, run, {
        task: () => ({ 'ansible.builtin.setup': literal(run.args.filter.length > 0 ? run.args : {}) }),
        entry: (result, status) => ({ status, facts: result.ansible_facts ?? {} }),
      }),

    service: (run) =>
      runSingle(ansible, run, {
        task: () => ({ 'ansible.builtin.service': literal(run.args) }),
        entry: ({ diff }, status) => ({ status, ...(run.diff && diff ? { diff } : {}) }),
      }),

    execute: (run) =>
      runSingle(ansible, run, {
        task: (directory) => ({
          exed_command: {
            host: '{{ inventory_hostname }}',
            cmd: base64(run.args.cmd),
            env: Object.entries(run.args.env ?? {}).map((pair) => base64(pair.join('='))),
            // One more shows that there was more.
            keep: run.maxOutput + 1,
            playbook_dir: literal(directory),
            workdir: literal(project.workdir),
          },
        }),
        entry({ code, out, err }) {
          const output = new CommandOutput(run.maxOutput)
          output.stdout.add(Buffer.from(out as string, 'base64'))
          output.stderr.add(Buffer.from(err as string, 'base64'))
          return commandEntry({ rtc: code as number, ...output.end() })
        },
      }),

    async *deploy(run) {
      const { role, tags, vars } = run.args
      const { rolesPath } = (await engines.current()).installation
      const onPath = [join(project.playbooks, 'roles'), ...rolesPath, project.playbooks]
      // Ansible's last resort is to take the name for a path from the working directory.
      if (existsSync(project.path(role)) && !onPath.some((directory) => existsSync(join(directory, role)))) {
        throw new Error(`the role '${role}' was not found in ${onPath.join(':')}`)
      }
      await refuseImplicitLocalhost(inventory, run)
      const playbook = join(project.playbooks, '_deploy.yml')
      yield* runSteps(ansible, run, { playbook, tags, vars: { ...vars, _targets: run.hosts, _role: role } })
    },
  }
}

/** If "localhost" left the inventory while the job waited, Ansible would put the controller in its place. */
async function refuseImplicitLocalhost(inventory: Inventory, { hosts }: Run): Promise<void> {
  for (const host of ['localhost', '127.0.0.1', '::1'].filter((name) => hosts.includes(name))) {
    if ((await inventory.match(host)).length === 0) throw new Error(`${host} is no longer in the inventory`)
  }
}
