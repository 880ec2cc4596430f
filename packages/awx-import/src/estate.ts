// What all parts of an import work on: the export, and what has been made of it so far.
import { createHash } from 'node:crypto'
import { isContainer } from '@exed/core'
import { TO_FILL } from '@exed/core/credentials'
import type { Export, Key, Thing } from './export/schema.js'
import { type Names, slugOf } from './names.js'
import { type Entry, type Kind, KINDS, Report } from './report.js'
import type { Section } from './text/ini.js'

export interface File {
  text: string
  /** Only its owner may read it, and nothing of it is ever printed. */
  isPrivate?: boolean
  isProgram?: boolean
}

type Lists = Omit<Export, 'users'>
type ItemOf<List extends keyof Lists> = NonNullable<Lists[List]>[number]

export function idOf(key: unknown): string {
  if (!isContainer(key)) return JSON.stringify(key)
  const parts = Object.entries(key).flatMap(([name, part]) => (part === null ? [] : `${name}:${idOf(part)}`))
  return `{${parts.toSorted().join()}}`
}

export function labelOf({ name = '', organization, inventory, unified_job_template }: Key): string {
  const owner = unified_job_template ?? inventory
  if (owner) return `${name} of ${labelOf(owner)}`
  return organization ? `${name} (${organization.name})` : name
}

export const toFill = (what: string) => `${TO_FILL}: ${what.replace(/[>\p{C}]+/gu, ' ')}>`

export class Estate {
  readonly report = new Report()
  readonly files = new Map<string, File>()
  readonly sections: Section[] = []
  private readonly byKey = new Map<string, Thing>()
  private readonly ids = new Map<Thing, string>()

  constructor(
    readonly awx: Export,
    readonly names: Names,
  ) {
    const { users: _, schedules: __, ...lists } = awx
    for (const thing of Object.values(lists).flatMap((list): Thing[] => (Array.isArray(list) ? list : []))) {
      if (!isContainer(thing?.natural_key)) continue
      const first = idOf(thing.natural_key)
      let id = first
      while (this.byKey.has(id)) id += '+'
      this.byKey.set(id, thing)
      this.ids.set(thing, id)
      const entry = this.entry(thing)
      if (id !== first)
        entry.differs(
          'The export has another of the same name, and whatever names one of them got the first. Check that.',
        )
    }
  }

  all<List extends keyof Lists>(list: List): ItemOf<List>[] {
    return this.awx[list] ?? []
  }

  /** `_list` only says of which type it is. */
  find<List extends keyof Lists>(_list: List, key: Key | null | undefined): ItemOf<List> | undefined {
    return key ? (this.byKey.get(idOf(key)) as ItemOf<List> | undefined) : undefined
  }

  /** The same in every import. */
  id(thing: Thing): string {
    return this.ids.get(thing) ?? idOf(thing.natural_key)
  }

  nameOf(scope: string, thing: Thing, ...more: string[]): string {
    const { name, natural_key: key } = thing
    // Nothing is left of a name in another script.
    const stem = slugOf(name)
      ? name
      : `${key.type} ${createHash('sha256').update(name).digest('hex').slice(0, 6)}`
    const own = [stem, ...more].join(' ')
    return this.names.of(
      scope,
      [this.id(thing), ...more].join(' '),
      own,
      ...(key.organization ? [`${own} ${key.organization.name}`] : []),
    )
  }

  entry(thing: Thing): Entry {
    const { type } = thing.natural_key
    return this.report.entry(
      Object.hasOwn(KINDS, type) ? (type as Kind) : 'other',
      thing,
      labelOf({ ...thing.natural_key, name: thing.name }),
    )
  }

  /** Returns its path. */
  secret(path: string, text: string): string {
    this.files.set(`secrets/${path}`, { text, isPrivate: true })
    return `secrets/${path}`
  }
}

/** Makes each thing once, however often it is asked for. */
export function once<Subject extends object, Made>(make: (estate: Estate, subject: Subject) => Made) {
  const known = new WeakMap<Subject, Made>()
  return (estate: Estate, subject: Subject): Made => {
    if (!known.has(subject)) known.set(subject, make(estate, subject))
    return known.get(subject)!
  }
}
