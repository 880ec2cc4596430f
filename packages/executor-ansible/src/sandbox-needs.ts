import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { ProjectPlace, SandboxNeeds } from '@exed/core'
import { Credential } from '@exed/core/credentials'
import { LINK_NEEDS } from '@exed/link'
import { PYTHON_DIRECTORY } from './assets.js'
import { CREDENTIAL_KEYS } from './credentials/credentials.js'
import { Project } from './project/project.js'

const VARIABLES = ['group_vars', 'host_vars']

export function sandboxNeeds(settings: Project['settings'], place: Omit<ProjectPlace, 'git'>): SandboxNeeds {
  const project = new Project(settings, place as ProjectPlace)
  const named = (given?: string) => (given ? [project.secretPath(given)] : [])
  const vaults = project.vaultSources.map(({ path }) => path)
  // EXEd reads the other credentials itself, and hands a run only what they hold.
  const keys = named(settings.sshkey).filter((path) => !new Credential('sshkey', path).isProgram)
  const sources = (project.inventory ?? []).filter((path) => path.startsWith('/'))
  const variables = sources.flatMap((source) => VARIABLES.map((name) => join(source, '..', name)))
  const files = [project.playbooks, ...sources, ...variables.filter((path) => existsSync(path))]
  const [ansible = 'ansible-playbook'] = named(settings.ansible_path).map((bin) =>
    join(bin, 'ansible-playbook'),
  )
  return {
    reads: [
      PYTHON_DIRECTORY,
      ...LINK_NEEDS.reads,
      ...keys.flatMap((key) => [key, `${key}.pub`, `${key}-cert.pub`]),
      ...vaults,
      ...files,
      ...variables,
    ],
    programs: [ansible, 'git', ...LINK_NEEDS.programs],
    files,
    secrets: [...CREDENTIAL_KEYS.flatMap((key) => named(settings[key])), ...vaults],
  }
}
