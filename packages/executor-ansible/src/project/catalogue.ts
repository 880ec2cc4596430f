import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import type { Installation } from '../engine/installation.js'
import { filesUnder, statIfThere } from './fingerprint.js'
import type { Project } from './project.js'

/** Directories whose YAML is not playbooks, and is not for callers to have parsed. */
export const NOT_PLAYBOOKS = ['roles', 'group_vars', 'host_vars', 'collections', 'vars', 'files', 'templates']

export function listPlaybooks({ playbooks }: Project): string[] {
  const hasPlays = (file: string) =>
    /^\$ANSIBLE_VAULT|^(- |  |-\s*\n\s+)(hosts|(ansible\.builtin\.)?import_playbook)\s*:|^\s*\[\s*\{[^]*"hosts"/m.test(
      readFileSync(file, 'utf8'),
    )
  return filesUnder(playbooks, NOT_PLAYBOOKS)
    .filter((file) => /\.ya?ml$/.test(file) && statIfThere(file) && hasPlays(file))
    .map((file) => relative(playbooks, file))
    .filter((name) => name !== '_deploy.yml')
}

/** In the order in which Ansible looks. */
export function roleDirectories({ playbooks }: Project, { rolesPath }: Installation): string[] {
  return [join(playbooks, 'roles'), ...rolesPath, playbooks]
}

export function listRoles(project: Project, installation: Installation): string[] {
  return roleDirectories(project, installation)
    .filter((directory) => statIfThere(directory)?.isDirectory())
    .flatMap((directory) =>
      readdirSync(directory).filter((name) =>
        ['tasks', 'meta'].some((part) => existsSync(join(directory, name, part))),
      ),
    )
}
