import { defineExecutor, type Inventory } from '@exed/core'
import { holdSharedPool, LINK_SETTINGS } from '@exed/link'
import { diagnose } from './diagnose.js'
import { Engines } from './engine/engine.js'
import { AnsibleInventory } from './inventory/inventory.js'
import { Routes } from './inventory/routes.js'
import { Broker } from './links/broker.js'
import { WarmLinks } from './links/warm.js'
import { operationsOf } from './operations.js'
import { listPlaybooks, listRoles } from './project/catalogue.js'
import { Project, SETTINGS } from './project/project.js'
import { removeOrphanedScratch } from './scratch.js'

export default defineExecutor({
  name: 'ansible',
  description: 'Runs every operation through Ansible, and provides the inventory',
  settings: SETTINGS,
  providesInventory: true,
  async create({ settings, section, log, concurrency, concurrencyIsSet }) {
    removeOrphanedScratch()
    const links = holdSharedPool(section('ssh', LINK_SETTINGS))
    const broker = settings.accelerate ? await new Broker(links.pool).listen() : undefined
    const project = new Project(settings)
    const engines = new Engines(project, log)
    const ansible = { project, engines, forks: concurrencyIsSet ? concurrency : undefined, broker }
    const inventory = new AnsibleInventory(project, engines)
    const routes = new Routes(ansible, inventory)
    const provided: Required<Inventory> = {
      match: (pattern) => inventory.match(pattern),
      warningsFor: (pattern) => inventory.warningsFor(pattern),
      groups: () => inventory.groups(),
      refresh: () => inventory.forget(),
      routes: (run, options) => routes.of(run, options),
    }
    const { warm: pattern } = links.pool.limits
    const warm = pattern ? new WarmLinks(pattern, links.pool, provided, log) : undefined
    return {
      inventory: provided,
      start: () => warm?.start(),
      operations: operationsOf(ansible, inventory),
      diagnose: () => diagnose(ansible),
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
        broker?.close()
        links.release()
      },
    }
  },
})
