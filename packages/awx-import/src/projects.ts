// A project of EXEd is one branch of a project of AWX, with one inventory.
import { type Estate, labelOf } from './estate.js'
import type { Inventory, Project } from './export/schema.js'
import { addOtherInventories, inventoryFor, inventoryKeys } from './inventories/inventories.js'
import { repositoryOf } from './repositories.js'
import { md } from './report.js'
import type { Section } from './text/ini.js'

export interface Site {
  project: Project
  inventory: Inventory
  /** If it is not the project's own. */
  branch?: string
  /** A caller may choose any. */
  takesRefs: boolean
}

export interface Place extends Site {
  name: string
  section: Section
}

export class Projects {
  private readonly places = new Map<string, Place>()
  /** Those that a workflow's node syncs, and the seconds between the syncs of those that have a schedule. */
  readonly synced = new Set<Project>()
  readonly intervals = new Map<Project, number>()

  constructor(private readonly estate: Estate) {}

  placeFor(site: Site): Place {
    const { estate } = this
    const { project, inventory, branch, takesRefs } = site
    const id = JSON.stringify([estate.id(project), estate.id(inventory), branch, takesRefs])
    if (this.places.has(id)) return this.places.get(id)!

    const wishes = [inventory.name, inventoryFor(estate, inventory).name].map(
      (hosts) => `${project.name} ${hosts} ${branch ?? ''}`,
    )
    const name = estate.names.of('project', id, ...wishes)
    const files = repositoryOf(estate, project)
    const keys = {
      ...files,
      ...(files.repository && {
        ref: (branch ?? project.scm_branch)?.trim() || undefined,
        refs: takesRefs ? '*' : undefined,
      }),
      playbooks: '.',
      ...inventoryKeys(estate, inventory, project, branch),
      runbooks: `runbooks/${name}`,
    }
    const section = {
      name: `project.${name}`,
      comments: [`${labelOf(project.natural_key)} on ${labelOf(inventory.natural_key)}.`],
      keys,
    }
    estate.sections.push(section)
    estate.entry(project).isAt(`[project.${name}]`)
    this.places.set(id, { ...site, name, section })
    return this.places.get(id)!
  }

  /** Lets the runbooks of `home` have steps in `place`. */
  open(place: Place, home: Place): void {
    const { keys } = place.section
    if (place !== home)
      keys.runbooks_from = [...new Set([...((keys.runbooks_from ?? []) as string[]), home.name])]
  }

  /** All, if that organization has none. */
  namesIn(organization?: string): string[] {
    const all = [...this.places.values()]
    const own = all.filter(({ project }) => project.natural_key.organization?.name === organization)
    return (own.length > 0 ? own : all).map(({ name }) => name)
  }

  /** Once all that needs a project has one. */
  finish(): void {
    const { estate } = this
    for (const { project, branch, section } of this.places.values()) {
      if (!section.keys.repository) continue
      // AWX fetched another branch for each job.
      const isAlways = this.synced.has(project) || branch !== undefined
      section.keys.sync_interval = this.intervals.get(project) ?? 0
      section.keys.fetch_before_job = isAlways
        ? 0
        : project.scm_update_on_launch
          ? (project.scm_update_cache_timeout ?? 0)
          : undefined
    }
    for (const project of estate.all('projects')) this.remarkOn(project)
    addOtherInventories(estate, new Set([...this.places.values()].map(({ inventory }) => inventory)))
  }

  private remarkOn(project: Project): void {
    const entry = this.estate.entry(project)
    if (entry.places.size === 0)
      return void entry.notes.add(
        'No template that is carried over uses it. To run its playbooks, add a `[project.NAME]`.',
      )
    if (project.scm_type !== 'git') return
    if (this.synced.has(project))
      entry.differs('A workflow synced it. Here it is fetched before every job, by `fetch_before_job = 0`.')
    else if (
      !project.scm_update_on_launch &&
      !this.intervals.has(project) &&
      [...this.places.values()].some((place) => place.project === project && !place.branch)
    )
      entry.differs(
        'It is fetched on `exed projects sync`, and also when EXEd starts. To stay on one commit, set `ref` to that.',
      )
    if (project.scm_refspec)
      entry.differs(
        md`Its refspec ${project.scm_refspec} is left. Only branches, tags and their commits can be run.`,
      )
    if (project.scm_track_submodules)
      entry.differs(
        'Its submodules are at the commits that the repository names, and not at the ends of their branches.',
      )
    if (project.signature_validation_credential)
      entry.differs('EXEd does not check the signature of its content. Protect its branch on the git server.')
    if (project.default_environment)
      entry.differs(
        md`Its jobs do not run in ${project.default_environment.name ?? ''}. Give it an \`ansible_path\` that has what that had.`,
      )
  }
}
