import { defineExecutor, type Inventory } from '@exed/core'
import { holdSharedPool, LINK_SETTINGS } from '@exed/link'
import { Credentials } from './credentials/credentials.js'
import { diagnose, diagnoseCredentials } from './diagnose.js'
import { Engines } from './engine/engine.js'
import { AnsibleInventory } from './inventory/inventory.js'
import { Routes } from './inventory/routes.js'
import { Broker } from './links/broker.js'
import { WarmLinks } from './links/warm.js'
import { alternativesIfMissing } from './missing.js'
import { operationsOf } from './operations.js'
import { OPTIONS } from './options.js'
import { listPlaybooks, listRoles } from './project/catalogue.js'
import { Project, SETTINGS } from './project/project.js'
import { Requirements } from './requirements/requirements.js'
import { sandboxNeeds } from './sandbox-needs.js'
import { removeOrphanedScratch } from './scratch.js'

export { isProduction, isRehearsal } from './project/inventories.js'
export { survey, type Survey } from './project/survey.js'

export default defineExecutor({
  name: 'ansible',
  description: 'Runs every operation through Ansible, and provides the inventory',
  settings: SETTINGS,
  options: OPTIONS,
  providesInventory: true,
  takesCredentials: true,
  sandboxNeeds,
  async create({
    settings,
    section,
    project: place,
    credentials: named,
    conceal,
    log,
    concurrency,
    concurrencyIsSet,
  }) {
    removeOrphanedScratch()
    const project = new Project({ ...settings, ...named?.login }, place, named)
    const credentials = new Credentials(project, conceal)
    const requirements = await Requirements.of(project, credentials, log)
    const links = holdSharedPool(section('ssh', LINK_SETTINGS))
    const broker = settings.accelerate
      ? await new Broker(links.pool, credentials, place.sandbox).listen()
      : undefined
    const engines = new Engines(project, credentials, requirements, log)
    const forks = concurrencyIsSet ? concurrency : undefined
    const ansible = { project, engines, credentials, requirements, forks, broker }
    const inventory = new AnsibleInventory(project, engines, requirements)
    const routes = new Routes(ansible, inventory)
    const provided: Required<Inventory> = {
      match: (pattern) => inventory.match(pattern),
      warningsFor: (pattern) => inventory.warningsFor(pattern),
      groups: () => inventory.groups(),
      addresses: () => inventory.addresses(),
      refresh() {
        inventory.forget()
        credentials.forget()
      },
      routes: (run, options) => routes.of(run, options),
    }
    const { warm: pattern } = links.pool.limits
    const warm = pattern && !project.realm ? new WarmLinks(pattern, links.pool, provided, log) : undefined
    return {
      inventory: provided,
      start() {
        warm?.start()
        void requirements.ready().catch(() => {})
      },
      async prepare() {
        await requirements.ready(true)
        if (!requirements.areInstalled) throw new Error(requirements.error)
      },
      environment: () => credentials.environment(),
      trouble: () => requirements.error,
      lacks: (operation, args) => alternativesIfMissing(ansible, operation, args),
      operations: operationsOf(ansible, inventory),
      diagnose: () => (named ? diagnoseCredentials(ansible) : diagnose(ansible)),
      list: async (kind) =>
        kind === 'roles'
          ? listRoles(project, (await engines.current()).installation)
          : listPlaybooks(project),
      // The pool is the ssh executor's too.
      openLinks: () => links.pool.size,
      async close() {
        warm?.close()
        inventory.forget()
        engines.close()
        requirements.close()
        credentials.close()
        broker?.close()
        if (named) links.pool.forget(named.id)
        links.release()
      },
    }
  },
})
