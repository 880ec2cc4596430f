import { defineExecutor } from '@exed/core'
import { diagnose } from './diagnose.js'
import { SaltInventory } from './inventory.js'
import { Master } from './master.js'
import { operationsOf } from './operations.js'
import { complete, SETTINGS } from './settings.js'

const WHY_NO_SECRETS =
  "whatever Salt publishes stays in clear in the master's job cache and on its event bus; set [salt] publish_secrets = true to accept that"

export default defineExecutor({
  name: 'salt',
  description: 'Runs operations on Salt minions through salt-api, and provides them as the inventory',
  settings: SETTINGS,
  providesInventory: true,
  // It starts no process.
  sandboxNeeds: () => ({}),
  create({ settings }) {
    const master = new Master(complete(settings))
    const inventory = new SaltInventory(master.api)
    return {
      inventory,
      operations: operationsOf(master),
      refusesSecrets: settings.publish_secrets ? undefined : WHY_NO_SECRETS,
      // The hosts may come from another executor's inventory.
      async accepts(_operation, { hosts }) {
        const minions = new Set(await inventory.minions())
        return hosts.filter((host) => minions.has(host))
      },
      diagnose: () => diagnose(master),
      async list(kind) {
        const files = kind === 'roles' ? await master.api.runner<string[]>('fileserver.file_list') : []
        return files
          .filter((file) => file.endsWith('.sls') && file !== 'top.sls')
          .map((file) => file.replace(/(\/init)?\.sls$/, '').replaceAll('/', '.'))
      },
      close: async () => master.events.close(),
    }
  },
})
