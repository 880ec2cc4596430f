import { defineExecutor } from '@exed/core'
import { diagnose } from './diagnose.js'
import { Engines } from './engine.js'
import { AnsibleInventory } from './inventory/inventory.js'
import { operationsOf } from './operations.js'
import { Project, SETTINGS } from './project.js'
import { removeOrphanedScratch } from './scratch.js'

export default defineExecutor({
  name: 'ansible',
  description: 'Runs every operation through Ansible, and provides the inventory',
  settings: SETTINGS,
  providesInventory: true,
  create({ settings, log, concurrency }) {
    removeOrphanedScratch()
    const project = new Project(settings)
    const engines = new Engines(project, log)
    const ansible = { project, engines, forks: concurrency }
    const inventory = new AnsibleInventory(project, engines)
    return {
      inventory,
      operations: operationsOf(ansible, inventory),
      diagnose: () => diagnose(ansible),
      async close() {
        inventory.forget()
        engines.close()
      },
    }
  },
})
