import { type Estate, idOf, once } from '../estate.js'
import type { Export, Inventory, Project, Source } from '../export/schema.js'
import { md } from '../report.js'
import { writeHosts } from './hosts.js'
import { writeSource, writeUnknown } from './sources.js'

const sourcesByInventory = once((_estate, { inventory_sources }: Export) => {
  const sources = new Map<string, Source[]>()
  for (const source of inventory_sources ?? [])
    sources.set(idOf(source.inventory), [...(sources.get(idOf(source.inventory)) ?? []), source])
  return sources
})

export const inventoryFor = once((estate, inventory: Inventory) => {
  const name = estate.nameOf('inventory', inventory)
  const [directory, entry] = [`inventories/${name}`, estate.entry(inventory)]
  const sources = sourcesByInventory(estate, estate.awx).get(idOf(inventory.natural_key)) ?? []
  const files = writeHosts(estate, inventory, directory)
  if (inventory.kind === 'smart' || (inventory.kind === 'constructed' && sources.length === 0)) {
    files.push(
      writeUnknown(
        estate,
        `${directory}/found-hosts.sh`,
        `AWX found these hosts by: ${inventory.host_filter ?? 'a source that is not in the export'}`,
      ),
    )
    entry.differs(
      md`It is a ${inventory.kind} inventory, whose hosts are not in the export. Write \`found-hosts.sh\`, or name another inventory in its projects.`,
    )
  }
  entry.isAt(`${directory}/`)
  return { name, directory, files, sources }
})

/** The keys of a project that runs the playbooks of that repository and branch. */
export function inventoryKeys(estate: Estate, inventory: Inventory, project?: Project, branch?: string) {
  const { name, directory, files, sources } = inventoryFor(estate, inventory)
  const written = sources.map((source) => {
    const isOwn = project && estate.find('projects', source.source_project) === project
    return writeSource(
      estate,
      source,
      directory,
      Boolean(isOwn && (source.scm_branch || project.scm_branch) === (branch || project.scm_branch)),
    )
  })
  return {
    inventory: written.flatMap(({ inRepository }) => inRepository ?? []),
    local_inventory: [...written.flatMap(({ script }) => script ?? []), ...files],
    fleet: name,
  }
}

/** Those that no template uses get their files, and no project. */
export function addOtherInventories(estate: Estate, used: Set<Inventory>): void {
  for (const inventory of estate.all('inventory').filter((one) => !used.has(one))) {
    inventoryKeys(estate, inventory)
    estate
      .entry(inventory)
      .differs(
        'No template uses it, so it has no project. To run something on it, add one with its files as `local_inventory`.',
      )
  }
  for (const source of estate.all('inventory_sources')) {
    const entry = estate.entry(source)
    if (entry.places.size === 0) entry.notes.add('Its inventory is not in the export.')
    else if (
      Object.entries(source.related ?? {}).some(
        ([key, list]) => key.startsWith('notification') && list?.length,
      )
    )
      entry.differs('Its notifications are left. If it cannot be read, the job fails.')
  }
}
