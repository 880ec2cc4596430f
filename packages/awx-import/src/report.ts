// What has become of each object of the export.

export const KINDS = {
  project: 'Projects',
  inventory: 'Inventories',
  inventory_source: 'Inventory sources',
  credential: 'Credentials',
  credential_type: 'Credential types',
  job_template: 'Job templates',
  workflow_job_template: 'Workflows',
  schedule: 'Schedules',
  notification_template: 'Notifications',
  organization: 'Organizations',
  team: 'Teams',
  user: 'Users',
  execution_environment: 'Execution environments',
  application: 'Applications',
  other: 'Other parts of the export',
}

export type Kind = keyof typeof KINDS

/** A name from AWX, which must not be read as Markdown. */
export const inert = (text: string) =>
  text.replace(/[\p{C}\p{Zl}\p{Zp}]+/gu, ' ').replace(/[\\`*[\]<>|&~]|(?<![^\W_])_|_(?![^\W_])/g, '\\$&')

/** For a note, whose own words are Markdown and whose values are text. */
export const md = (words: TemplateStringsArray, ...values: (string | number)[]) =>
  words.reduce((text, word, at) => text + inert(String(values[at - 1])) + word)

export const code = (text: string) => `\`${text}\``

export class Entry {
  readonly places = new Set<string>()
  readonly notes = new Set<string>()
  readonly parts: string[] = []
  private isChanged = false

  constructor(readonly label: string) {}

  /** Where it is now: a path, or a section of the config. Without one, it was left. */
  isAt(place: string): void {
    this.places.add(place)
  }

  /** How it differs from what it was, and what to do. */
  differs(note: string): void {
    this.notes.add(note)
    this.isChanged = true
  }

  /** For the maker that gives up on it. */
  isLeft(why: string): undefined {
    this.differs(why)
    return undefined
  }

  get outcome() {
    return this.places.size === 0 ? 'left' : this.isChanged ? 'changed' : 'carried'
  }

  get lines(): string[] {
    const places = this.places.size > 0 ? `, as ${[...this.places].map(code).join(', ')}` : ''
    return [
      `- **${this.outcome}**: ${inert(this.label)}${places}`,
      ...[...this.notes, ...this.parts].map((note) => `  - ${note}`),
    ]
  }
}

export function flagSecrets(entry: Entry, names: string[], path: string): void {
  if (names.length > 0)
    entry.differs(
      `${md`By its name, ${[...new Set(names)].slice(0, 10).join(', ')} may be a secret.`} Before you put ${code(path)} into git, move that to a vault or a credential.`,
    )
}

const FOR_ALL = `## For all of it

1. Run \`exed doctor\` here, and mend each failure that it names. It is the checklist.
2. An export has no roles, so only the admin token can do anything. Fill in the grants at the end of \`exed.conf\`, and give each pipeline
   a token: \`exed token create NAME --role operator --projects PROJECT --allow runbook:NAME\`.
3. An export has none of AWX's numbers. For a caller that launches a template by its number, look that up with
   \`awx job_templates list -f human\` or \`awx workflow_job_templates list -f human\`, and add \`awx_id: NUMBER\` to the runbook.
4. Every schedule is paused, since AWX still fires it. Switch it off there, and then take \`paused: true\` out of its runbook.
5. AWX does not check hosts' SSH keys, and Ansible here does. Put them into \`~/.ssh/known_hosts\` of the user who runs EXEd.
6. AWX ran each job in a container. Here a playbook can read all that EXEd can, \`secrets/\` too, until its project has \`sandbox = true\`.
   The script of an inventory source then needs each file that it reads in \`sandbox_read\`.
7. Two jobs take turns on a host that they share, even if AWX let them run at once. Past jobs and cached facts are not in an export.
`

export class Report {
  private readonly entries = new Map<Kind, Map<object, Entry>>()

  entry(kind: Kind, subject: object, label: string): Entry {
    if (!this.entries.has(kind)) this.entries.set(kind, new Map())
    const own = this.entries.get(kind)!
    if (!own.has(subject)) own.set(subject, new Entry(label))
    return own.get(subject)!
  }

  get counts() {
    const counts = { carried: 0, changed: 0, left: 0 }
    for (const own of this.entries.values()) for (const { outcome } of own.values()) counts[outcome]++
    return counts
  }

  text(unfilled: string[]): string {
    const { carried, changed, left } = this.counts
    const sections = Object.entries(KINDS).flatMap(([kind, heading]) => {
      const own = [...(this.entries.get(kind as Kind)?.values() ?? [])]
      return own.length > 0 ? `## ${heading}\n\n${own.flatMap(({ lines }) => lines).join('\n')}\n` : []
    })
    const toFill = `## Files to fill in

An export has no secrets. In each of these files, put the real value in place of every \`<fill in …>\`. Until then, what needs the file fails with its name.

${unfilled.map((path) => `- ${code(path)}`).join('\n')}
`
    return [
      `# The import from AWX\n\n${carried} objects were carried over as they were, ${changed} were changed, and ${left} were left.\n`,
      ...(unfilled.length > 0 ? [toFill] : []),
      FOR_ALL,
      ...sections,
    ].join('\n')
  }
}
