import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ExedError, messageOf } from '@exed/core'
import { stampOf } from '@exed/core/files'
import { pacer } from '@exed/core/timing'
import type { Installation } from '../engine/installation.js'
import { exists, statIfThere, textOf, walk } from './fingerprint.js'
import type { Project } from './project.js'

/** Directories whose YAML is not playbooks, and is not for callers to have parsed. */
export const NOT_PLAYBOOKS = ['roles', 'group_vars', 'host_vars', 'collections', 'vars', 'files', 'templates']

/** Large, and found at the top of repositories. */
const NOT_SEARCHED = ['node_modules', 'venv', 'site-packages', 'molecule']

const MOST_ENTRIES = 200_000
const LONGEST_MS = 20_000
/** A file's first play begins within this many bytes. */
const HEAD = 2 ** 18

// None of these goes over a run of blank lines from each of them, which would take ever longer.
const PLAY = /^(- |  |-[ \t]*\n\s+)(hosts|(ansible\.builtin\.)?import_playbook)\s*:/m
const JSON_LIST = /^[ \t]*\[\s*\{/m

function hasPlays(file: string): boolean {
  const text = textOf(file, HEAD)
  if (/^\$ANSIBLE_VAULT/m.test(text) || (JSON_LIST.test(text) && text.includes('"hosts"'))) return true
  // An inventory has "hosts" too, but is no list.
  return PLAY.test(text) && /^-\s/m.test(text)
}

const isYaml = (file: string) => /\.ya?ml$/.test(file)
const isPlaybook = (file: string) => isYaml(file) && hasPlays(file)

/** It gives undefined for what it passes over, which is a chance to pause. */
type Search = Generator<string | undefined>

function* playbooksIn(directory: string, test: typeof isPlaybook): Search {
  const start = join(directory, '/').length
  for (const { path, isDirectory } of walk(directory, [...NOT_PLAYBOOKS, ...NOT_SEARCHED], MOST_ENTRIES)) {
    const name = path.slice(start)
    yield !isDirectory && name !== '_deploy.yml' && test(path) ? name : undefined
  }
}

function* rolesUnder(directories: string[]): Search {
  for (const directory of directories) {
    for (const { path, isDirectory } of walk(directory, [], MOST_ENTRIES, 0)) {
      const isRole =
        isDirectory && path !== directory && ['tasks', 'meta'].some((part) => exists(join(path, part)))
      yield isRole ? basename(path) : undefined
    }
  }
}

const atOnce = (search: Search) => [...search].filter((name) => name !== undefined).toSorted()

async function paced(search: Search, kind: string): Promise<string[]> {
  const [pace, deadline] = [pacer(), performance.now() + LONGEST_MS]
  const names: string[] = []
  try {
    for (const name of search) {
      if (name) names.push(name)
      if (performance.now() > deadline) throw new Error(`that takes more than ${LONGEST_MS / 1000} s`)
      await pace()
    }
  } catch (error) {
    throw new ExedError('project_unavailable', `its ${kind} cannot be listed: ${messageOf(error)}`)
  }
  return names.toSorted()
}

/** For a command, which has nobody else to serve meanwhile. */
export const playbooksAt = (directory: string) => atOnce(playbooksIn(directory, isPlaybook))
export const rolesIn = (directories: string[]) => atOnce(rolesUnder(directories))

const verdicts = new WeakMap<Project, Map<string, boolean>>()

/** It reads only the files that have changed since the last time. */
export async function listPlaybooks(project: Project): Promise<string[]> {
  const [earlier, now] = [verdicts.get(project), new Map<string, boolean>()]
  function test(file: string): boolean {
    const stats = isYaml(file) ? statIfThere(file) : undefined
    const stamp = stats && stampOf(stats)
    if (!stamp) return isPlaybook(file)
    now.set(stamp, now.get(stamp) ?? earlier?.get(stamp) ?? hasPlays(file))
    return now.get(stamp)!
  }
  const names = await paced(playbooksIn(project.playbooks, test), 'playbooks')
  verdicts.set(project, now)
  return names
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

export function listRoles(project: Project, installation: Installation): Promise<string[]> {
  return paced(rolesUnder(roleDirectories(project, installation)), 'roles')
}
