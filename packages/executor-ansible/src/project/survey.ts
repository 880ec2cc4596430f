import { existsSync, readdirSync } from 'node:fs'
import { join, normalize, resolve } from 'node:path'
import { playbooksAt, rolesIn } from './catalogue.js'
import { textOf } from './fingerprint.js'
import { findInventories, type FoundInventory } from './inventories.js'
import { itemsOf } from './project.js'

/** What a directory has for Ansible. Its paths start at `workdir`. */
export interface Survey {
  workdir: string
  hasConfig: boolean
  /** The inventory that ansible.cfg names. */
  configured: string[]
  inventories: FoundInventory[]
  playbooksDirectory: string
  playbooks: string[]
  roles: string[]
  /** The bin of a virtual environment that has Ansible. */
  ansiblePath?: string
  /** The passwords that ansible.cfg has Ansible ask for. */
  asksFor: ('ssh' | 'become' | 'vault')[]
}

/** Undefined if it finds nothing of Ansible's, at the top or one level down. */
export function survey(directory: string): Survey | undefined {
  const below = readdirSync(directory).filter(
    (name) => name === 'ansible' || existsSync(join(directory, name, 'ansible.cfg')),
  )
  const candidates = existsSync(join(directory, 'ansible.cfg')) || below.length === 0 ? [] : below.toSorted()
  for (const workdir of [...candidates.filter((name) => !/^(tests?|molecule|examples?)$/.test(name)), '.']) {
    const found = surveyOf(resolve(directory, workdir), workdir)
    if (found.hasConfig || found.inventories.length + found.playbooks.length + found.roles.length > 0)
      return found
  }
  return undefined
}

function surveyOf(top: string, workdir: string): Survey {
  const config = textOf(join(top, 'ansible.cfg'))
  const setting = (key: string) =>
    new RegExp(`^${key}[ \\t]*[=:](.*)`, 'im').exec(config)?.[1]!.replace(/\s;.*/, '').trim() ?? ''
  const isOn = (key: string) => /^(true|yes|on|1)$/i.test(setting(key))
  const everywhere = playbooksAt(top)
  const playbooksDirectory =
    everywhere.length > 0 && everywhere.every((path) => path.startsWith('playbooks/')) ? 'playbooks' : '.'
  const roleHomes = [
    join(playbooksDirectory, 'roles'),
    ...setting('roles_path')
      .split(':')
      .filter((path) => /^[\w.]/.test(path)),
  ]
  const asking = { ssh: 'ask_pass', become: 'become_ask_pass', vault: 'ask_vault_pass' } as const
  return {
    workdir,
    hasConfig: existsSync(join(top, 'ansible.cfg')),
    configured: itemsOf(setting('inventory')).map((path) => normalize(path).replace(/(.)\/$/, '$1')),
    inventories: findInventories(top),
    playbooksDirectory,
    playbooks: playbooksAt(join(top, playbooksDirectory)),
    roles: [...new Set(rolesIn(roleHomes.map((home) => join(top, home))))],
    ansiblePath: ['.venv/bin', 'venv/bin'].find((bin) => existsSync(join(top, bin, 'ansible-playbook'))),
    asksFor: (['ssh', 'become', 'vault'] as const).filter((kind) => isOn(asking[kind])),
  }
}
