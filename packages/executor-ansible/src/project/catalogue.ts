import { existsSync, readdirSync } from 'node:fs'
import { join, relative } from 'node:path'
import type { Installation } from '../engine/installation.js'
import { filesUnder, statIfThere, textOf } from './fingerprint.js'
import type { Project } from './project.js'

/** Directories whose YAML is not playbooks, and is not for callers to have parsed. */
export const NOT_PLAYBOOKS = ['roles', 'group_vars', 'host_vars', 'collections', 'vars', 'files', 'templates']

/** Large, and found at the top of repositories. */
const NOT_SEARCHED = ['node_modules', 'venv', 'site-packages', 'molecule']

const PLAY = /^(- |  |-\s*\n\s+)(hosts|(ansible\.builtin\.)?import_playbook)\s*:/m

function hasPlays(file: string): boolean {
  const text = textOf(file)
  // An inventory has "hosts" too, but is no list.
  return /^\$ANSIBLE_VAULT|^\s*\[\s*\{[^]*"hosts"/m.test(text) || (PLAY.test(text) && /^-\s/m.test(text))
}

const isPlaybook = (file: string) => /\.ya?ml$/.test(file) && statIfThere(file)?.isFile() && hasPlays(file)

export function listPlaybooks({ playbooks }: Pick<Project, 'playbooks'>): string[] {
  return filesUnder(playbooks, [...NOT_PLAYBOOKS, ...NOT_SEARCHED])
    .filter(isPlaybook)
    .map((file) => relative(playbooks, file))
    .filter((name) => name !== '_deploy.yml')
}

/** Those at the top of the project, which a folder named "playbooks" hides unless the config says otherwise. */
export function hiddenPlaybooks({ workdir, playbooks, settings }: Project): string[] {
  if (settings.playbooks || playbooks === workdir) return []
  return readdirSync(workdir).filter((name) => isPlaybook(join(workdir, name)))
}

/** In the order in which Ansible looks. */
export function roleDirectories({ playbooks }: Project, { rolesPath }: Installation): string[] {
  return [join(playbooks, 'roles'), ...rolesPath, playbooks]
}

export function listRoles(project: Project, installation: Installation): string[] {
  return rolesIn(roleDirectories(project, installation))
}

export function rolesIn(directories: string[]): string[] {
  return directories
    .filter((directory) => statIfThere(directory)?.isDirectory())
    .flatMap((directory) =>
      readdirSync(directory).filter((name) =>
        ['tasks', 'meta'].some((part) => existsSync(join(directory, name, part))),
      ),
    )
}
