import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { ExecutorOperation, OperationArgs } from '@exed/core'
import { listPlaybooks, listRoles, roleDirectories } from './project/catalogue.js'
import { takesRoleByName } from './run/deploy.js'
import type { Ansible } from './run/session.js'

/** If the playbook or role is certainly not there: those that are. */
export async function lacks(
  ansible: Ansible,
  operation: ExecutorOperation,
  args: unknown,
): Promise<string[] | undefined> {
  const { project } = ansible
  if (operation === 'deploy') return lacksRole(ansible, (args as OperationArgs['deploy']).role)
  if (operation !== 'playbook') return undefined
  return existsSync(join(project.playbooks, (args as OperationArgs['playbook']).playbook))
    ? undefined
    : listPlaybooks(project)
}

async function lacksRole(
  { project, engines, requirements }: Ansible,
  role: string,
): Promise<string[] | undefined> {
  // One of a collection may be wherever Python finds packages.
  if (/^\w+\.\w+\.\w/.test(role) || !takesRoleByName(project)) return undefined
  const installation = async () => (await engines.current()).installation
  const isThere = async () =>
    roleDirectories(project, await installation()).some((directory) => existsSync(join(directory, role)))
  if (await isThere()) return undefined
  await requirements.ready()
  // The job says what became of the requirements.
  return requirements.error || (await isThere()) ? undefined : listRoles(project, await installation())
}
