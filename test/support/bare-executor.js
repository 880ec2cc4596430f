import { readFileSync } from 'node:fs'
import { defineExecutor, matchHosts, Status } from '@exed/core'
import scripted from '../plugins/scripted.js'

/** The groups of a fleet's inventory file, which has only headings and names. */
function readInventory() {
  const groups = { ungrouped: [] }
  let members = groups.ungrouped
  for (const line of readFileSync('inventory', 'utf8').match(/.+/g)) {
    if (line.startsWith('[')) members = groups[line.slice(1, -1)] = []
    else members.push(line)
  }
  return groups
}

/** The scripted executor with an inventory and a ping of its own, so that a server need not start Ansible. */
export default defineExecutor({
  name: 'scripted',
  providesInventory: true,
  create() {
    const { operations, accepts } = scripted.create()
    async function* ping({ hosts }) {
      for (const host of hosts) yield { type: 'entry', host, entry: { status: Status.ok } }
    }
    function match(pattern) {
      const groups = readInventory()
      const hosts = Object.values(groups).flat()
      return matchHosts(pattern, {
        hosts,
        groups: Object.keys(groups),
        membersOf: async (name) => groups[name],
      })
    }
    return {
      accepts,
      operations: { ...operations, ping },
      inventory: { match, groups: async () => readInventory() },
    }
  },
})
