import { join } from 'node:path'
import { exists, textOf } from '../project/fingerprint.js'
import type { Project } from '../project/project.js'

/** For a project that has no _deploy.yml. */
export const DEPLOY_PLAY = { name: 'Deploy {{ _role }}', hosts: '{{ _targets }}', roles: ['{{ _role }}'] }

export const deployPlaybook = ({ playbooks }: Project) => join(playbooks, '_deploy.yml')

/** An operator's own _deploy.yml may make anything of the name that it is given. */
export function takesRoleByName(project: Project): boolean {
  const playbook = deployPlaybook(project)
  if (!exists(playbook)) return true
  const text = textOf(playbook)
  return /roles"?:\s*(-|\[)\s*(role:\s*)?['"]\{\{\s*_role\s*\}\}['"]/.test(text) && !/collections/.test(text)
}
