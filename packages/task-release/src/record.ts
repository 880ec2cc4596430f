/** The version of the files in a host's .exed directory. */
export const RECORD_FORMAT = 1

export interface Release {
  id: string
  commit: string
}

export type Kind = 'release' | 'rollback'

export interface Activation extends Release {
  kind: Kind
}

/** What a host knows of an application. */
export interface HostRecord {
  /** The same for hosts that seem to be one machine with one directory, as stand-in hosts are. */
  place?: string
  /** Where the `current` link points, as written; empty if there is none. */
  link: string
  /** The releases that were built to the end and are still there, by id. */
  built: Map<string, string>
  /** The directories in `releases` that EXEd began, finished or not. */
  begun: string[]
  /** The activations that succeeded on the whole fleet, oldest first. */
  history: Activation[]
  /** A switch that was begun and neither confirmed nor undone, and the link from before it. */
  pending?: Activation & { from: string }
}

export const linkTo = (id: string) => `releases/${id}`

/** Reads what the inspect script prints. */
export function parseRecord(text: string): HostRecord {
  const record: HostRecord = { link: '', built: new Map(), begun: [], history: [] }
  const peeled = new Map<string, string>()
  for (const line of text.split('\n')) {
    const [mark, tag, ...words] = line.split(' ')
    // A login script may print too.
    if (mark !== 'exed:') continue
    const [first = '', id = '', commit = '', ...rest] = words
    const activation = { kind: first as Kind, id, commit }
    if (tag === 'format' && first !== String(RECORD_FORMAT)) {
      throw new Error(`its release record has format ${first}, and this EXEd reads format ${RECORD_FORMAT}`)
    }
    // An id ends up in paths that are removed.
    if ((tag === 'begun' || tag === 'built') && !/^\w[\w.-]*$/.test(first)) continue
    if (tag === 'link') record.link = words.join(' ')
    else if (tag === 'place') record.place = words.join(' ')
    else if (tag === 'begun') record.begun.push(first)
    else if (tag === 'built') record.built.set(first, id)
    else if (tag === 'peeled') peeled.set(first, id)
    else if (tag === 'history') record.history.push(activation)
    else if (tag === 'pending') record.pending = { ...activation, from: rest.join(' ') }
  }
  // An earlier EXEd noted the id of an annotated tag, where it was given that for a commit.
  for (const [id, noted] of record.built) record.built.set(id, peeled.get(noted) ?? noted)
  for (const activation of [...record.history, ...(record.pending ? [record.pending] : [])])
    activation.commit = peeled.get(activation.commit) ?? activation.commit
  return record
}

const linkedId = (link: string) => link.replace(/\/$/, '').split('/').at(-1)!

export function currentOf({ link, built }: HostRecord): Release | undefined {
  const id = linkedId(link)
  const commit = built.get(id)
  return commit ? { id, commit } : undefined
}

/** The current release, provided that its activation went through to the end. */
export function liveOf(record: HostRecord): Release | undefined {
  const current = currentOf(record)
  return !record.pending && current?.id === record.history.at(-1)?.id ? current : undefined
}

/** The releases that were once live and are still there, most recent first. */
export function keptOf({ history, built }: HostRecord): Release[] {
  const ids = new Set(history.map(({ id }) => id).toReversed())
  return [...ids].filter((id) => built.has(id)).map((id) => ({ id, commit: built.get(id)! }))
}

/**
 * The release to go back to, leaving out those in `avoid`. A rollback strikes out the releases
 * that it left, so a second one goes further back and not to the release that was fled.
 */
export function previousOf(record: HostRecord, avoid = [currentOf(record)?.id]): Release | undefined {
  let line: Activation[] = []
  for (const activation of record.history) {
    const earlier = activation.kind === 'rollback' ? line.findLastIndex(({ id }) => id === activation.id) : -1
    line = [...(earlier < 0 ? line : line.slice(0, earlier)), activation]
  }
  const found = line.findLast(({ id }) => !avoid.includes(id) && record.built.has(id))
  return found && { id: found.id, commit: found.commit }
}

/** The releases to remove once `activation` is confirmed: never the current or the previous one. */
export function surplusAfter(record: HostRecord, activation: Activation, keep: number): string[] {
  const after: HostRecord = {
    ...record,
    link: linkTo(activation.id),
    built: new Map(record.built).set(activation.id, activation.commit),
    history: [...record.history, activation],
  }
  const spared = [
    ...keptOf(after).slice(0, Math.max(keep, 2)),
    previousOf(after),
    { id: linkedId(record.link) },
  ]
  return record.begun.filter((id) => !spared.some((release) => release?.id === id))
}
