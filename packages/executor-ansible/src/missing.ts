import { join } from 'node:path'
import type { ExecutorOperation, OperationArgs } from '@exed/core'
import { listPlaybooks, listRoles, roleDirectories } from './project/catalogue.js'
import { exists } from './project/fingerprint.js'
import type { Project } from './project/project.js'
import { takesRoleByName } from './run/deploy.js'
import type { Ansible } from './run/session.js'

const HINT_LIFE_MS = 250

type Hints = WeakMap<Project, Promise<string[]>>
const playbookHints: Hints = new WeakMap()
const roleHints: Hints = new WeakMap()

/** If the playbook or role is certainly not there: those that are. */
export async function alternativesIfMissing(
  ansible: Ansible,
  operation: ExecutorOperation,
  args: unknown,
): Promise<string[] | undefined> {
  const { project } = ansible
  if (operation === 'deploy') return rolesIfMissing(ansible, (args as OperationArgs['deploy']).role)
  if (operation !== 'playbook') return undefined
  const { playbook } = args as OperationArgs['playbook']
  if (exists(join(project.playbooks, playbook))) return undefined
  return hints(playbookHints, project, playbook, () => listPlaybooks(project))
}

async function rolesIfMissing(
  { project, engines, requirements }: Ansible,
  role: string,
): Promise<string[] | undefined> {
  // One of a collection may be wherever Python finds packages.
  if (/^\w+\.\w+\.\w/.test(role) || !takesRoleByName(project)) return undefined
  const installation = async () => (await engines.current()).installation
  const isThere = async () =>
    roleDirectories(project, await installation()).some((directory) => exists(join(directory, role)))
  if (await isThere()) return undefined
  await requirements.ready()
  // The job says what became of the requirements.
  if (requirements.error || (await isThere())) return undefined
  return hints(roleHints, project, role, async () => listRoles(project, await installation()))
}

/** They only serve a "did you mean", and so the thousand broken steps of one listing may share a search. */
async function hints(kept: Hints, project: Project, missing: string, list: () => Promise<string[]>) {
  if (!kept.has(project)) {
    const listing = list().catch(() => [])
    kept.set(project, listing)
    void listing.then(() => setTimeout(() => kept.delete(project), HINT_LIFE_MS).unref())
  }
  return (await kept.get(project)!).filter((name) => name !== missing)
}
