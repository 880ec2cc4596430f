import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { setting, type SettingValues } from '@exed/core'

export const SETTINGS = {
  workdir: setting.text('.'),
  playbooks: setting.text('playbooks'),
  inventory: setting.text(),
  sshkey: setting.text(),
  vault_password_file: setting.text(),
  resident: setting.boolean(true),
  accelerate: setting.boolean(true),
}

/** The operator's Ansible files. */
export class Project {
  readonly workdir: string
  readonly playbooks: string
  readonly sshkey?: string
  readonly vaultPasswordFile?: string

  constructor(readonly settings: SettingValues<typeof SETTINGS>) {
    this.workdir = resolve(expandHome(settings.workdir))
    this.playbooks = this.path(settings.playbooks)
    this.sshkey = settings.sshkey && this.path(settings.sshkey)
    this.vaultPasswordFile = settings.vault_password_file && this.path(settings.vault_password_file)
  }

  /** Undefined leaves the choice to Ansible. */
  get inventory(): string | undefined {
    if (this.settings.inventory) return this.path(this.settings.inventory)
    const conventional = join(this.workdir, 'inventory')
    return existsSync(conventional) ? conventional : undefined
  }

  /** What any Ansible command needs in order to read the inventory. */
  inventoryArguments(): string[] {
    return flags({ inventory: this.inventory, 'vault-password-file': this.vaultPasswordFile })
  }

  path(given: string): string {
    return resolve(this.workdir, expandHome(given))
  }
}

/** As `--name=value`, in which a value cannot be taken for another option. */
export function flags(options: Record<string, string | number | boolean | undefined>): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    if (value === undefined || value === false || value === '') return []
    return value === true ? `--${name}` : `--${name}=${value}`
  })
}

function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, homedir())
}
