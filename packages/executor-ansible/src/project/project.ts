import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  DEFAULT_PROJECT,
  type JobCredentials,
  type ProjectPlace,
  type Sandbox,
  setting,
  type SettingValues,
} from '@exed/core'
import { expandHome } from '@exed/core/credentials'
import { exists } from './fingerprint.js'

export const SETTINGS = {
  workdir: setting.text('.'),
  playbooks: setting.text(),
  inventory: setting.text(),
  local_inventory: setting.text(),
  requirements: setting.text(),
  sshkey: setting.text(),
  sshkey_passphrase_file: setting.text(),
  ssh_password_file: setting.text(),
  become_password_file: setting.text(),
  vault_password_file: setting.text(),
  environment_file: setting.text(),
  ansible_path: setting.text(),
  resident: setting.boolean(true),
  accelerate: setting.boolean(true),
}

export interface VaultSource {
  id?: string
  path: string
}

export const itemsOf = (list: string) =>
  list
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean)

/** The operator's Ansible files. */
export class Project {
  readonly workdir: string

  constructor(
    readonly settings: SettingValues<typeof SETTINGS>,
    readonly place: ProjectPlace,
    /** If it is opened for one job that has named credentials. */
    readonly named?: JobCredentials,
  ) {
    this.workdir = resolve(place.tree ?? '.', expandHome(settings.workdir))
  }

  /** Absent for the default project, which shares its logins with the operator's own use of Ansible. */
  get realm(): string | undefined {
    return this.place.name === DEFAULT_PROJECT ? undefined : this.place.name
  }

  get sandbox(): Sandbox | undefined {
    return this.place.sandbox
  }

  /** Of paths that its own files have named, those that EXEd may look at for it. */
  visible(paths: readonly string[]): string[] {
    return paths.filter((path) => this.sandbox?.sees(path) ?? true)
  }

  /** Whether a path lies among its own files, or among those that its sandbox was given. */
  mayHaveWritten(path: string): boolean {
    return `${path}/`.startsWith(`${this.place.tree ?? this.workdir}/`) || this.sandbox?.owns(path) === true
  }

  get section(): string {
    return this.realm ? `[project.${this.realm}]` : '[ansible]'
  }

  get playbooks(): string {
    const directory = this.path(this.settings.playbooks ?? 'playbooks')
    return this.settings.playbooks || exists(directory) ? directory : this.workdir
  }

  /** Undefined leaves the choice to Ansible. */
  get inventory(): string[] | undefined {
    const { inventory, local_inventory } = this.settings
    if (!local_inventory) return this.inventoryInWorkdir
    const local = itemsOf(local_inventory).map((item) => resolve(expandHome(item)))
    return [...(inventory ? this.inventoryInWorkdir! : []), ...local]
  }

  private get inventoryInWorkdir(): string[] | undefined {
    const { inventory } = this.settings
    if (!inventory) return exists(this.path('inventory')) ? [this.path('inventory')] : undefined
    if (exists(this.path(inventory))) return [this.path(inventory)]
    const paths = itemsOf(inventory).map((item) => this.path(item))
    // As with -i, a comma at the end makes it a list of hosts.
    return inventory.endsWith(',') && !paths.some((path) => exists(path)) ? [inventory] : paths
  }

  get vaultSources(): VaultSource[] {
    return [...this.ownVaults, ...(this.named?.vaults ?? [])]
  }

  private get ownVaults(): VaultSource[] {
    const given = this.settings.vault_password_file
    if (!given) return []
    if (exists(this.secretPath(given))) return [{ path: this.secretPath(given) }]
    return itemsOf(given).map((item) => {
      const [, id, path] = /^(?:([^@/]+)@)?(.*)$/.exec(item)!
      return { id, path: this.secretPath(path!) }
    })
  }

  /** What any Ansible command needs in order to read the inventory. */
  inventoryArguments(): string[] {
    return [
      ...(this.inventory ?? []).flatMap((inventory) => flags({ inventory })),
      ...this.vaultSources.flatMap(({ id, path }) =>
        flags(id ? { 'vault-id': `${id}@${path}` } : { 'vault-password-file': path }),
      ),
    ]
  }

  path(given: string): string {
    return resolve(this.workdir, expandHome(given))
  }

  /** With a repository, such a file is mostly beside EXEd, and no commit may put another in its place. */
  secretPath(given: string): string {
    const [beside, within] = [resolve(expandHome(given)), this.path(given)]
    return !this.place.tree || (!existsSync(beside) && existsSync(within)) ? within : beside
  }
}

/** As `--name=value`, in which a value cannot be taken for another option. */
export function flags(options: Record<string, string | number | boolean | undefined>): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    if (value === undefined || value === false || value === '') return []
    return value === true ? `--${name}` : `--${name}=${value}`
  })
}
