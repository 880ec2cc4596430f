import { rm } from 'node:fs/promises'
import type { Tree } from '@exed/git'
import type { Executors } from '@exed/plugins'
import type { OpenSandbox } from '@exed/sandbox'
import type { Concealed } from './concealed.js'

const SWEEP_MS = 500
/** Each has a resident process, and callers choose the refs. */
const MOST_IDLE = 4

/** A project's files at one commit, and the executors that run them. */
export interface Workspace {
  executors: Executors
  commit?: string
  tree?: Tree
  sandbox?: OpenSandbox
  /** For a job with named credentials: the directory of their private copies. */
  hideout?: string
}

/** In this order, nothing can change the tree while it is removed. */
export async function closeWorkspace({
  executors,
  hideout,
  sandbox,
  tree,
}: Partial<Workspace>): Promise<void> {
  await executors?.close()
  if (hideout) await rm(hideout, { recursive: true, force: true })
  await sandbox?.close()
  await tree?.remove()
}

export interface Held extends Workspace {
  /** `mayHaveWritten` if a run had it. */
  release(mayHaveWritten?: boolean): void
}

/** A workspace as one job has it. */
export interface Lent extends Workspace {
  /** What is to be masked. */
  concealed: Concealed
  release(mayHaveWritten?: boolean): Promise<void>
}

interface Slot {
  opening: Promise<Workspace>
  workspace?: Workspace
  users: number
  idleSince: number
  /** False while it has only been tried out. */
  wanted: boolean
  inspecting?: Promise<unknown>
}

export interface Keeper {
  open(commit?: string): Promise<Workspace>
  /** For how long one that is not in use is kept. */
  lingerMs(commit?: string): number
}

/** Opens a project's workspaces as they are needed, and closes those that are idle. */
export class Workspaces {
  private readonly current = new Map<string | undefined, Slot>()
  /** Those too, that take no new work. */
  private readonly all = new Set<Slot>()
  private readonly closing = new Set<Promise<unknown>>()
  private sweeper?: NodeJS.Timeout

  constructor(private readonly keeper: Keeper) {}

  get opened(): Workspace[] {
    return [...this.all].flatMap(({ workspace }) => workspace ?? [])
  }

  get isEmpty(): boolean {
    return this.all.size === 0
  }

  /** One that is not `wanted` by anyone closes on its release. */
  async hold(commit: string | undefined, wanted = true): Promise<Held> {
    await this.current.get(commit)?.inspecting
    const last = this.current.get(commit)
    const { tree, sandbox } = last?.workspace ?? {}
    if (tree?.isThere === false || sandbox?.isOutdated) this.retire(commit, last!)
    const slot = this.current.get(commit) ?? this.add(commit)
    slot.users++
    slot.wanted ||= wanted
    const leave = () => {
      slot.idleSince = performance.now()
      if (--slot.users === 0 && (!slot.wanted || this.current.get(commit) !== slot))
        this.discard(commit, slot)
    }
    const workspace = await slot.opening.catch((error: unknown) => {
      this.discard(commit, slot)
      throw error
    })
    const release = (mayHaveWritten = false) => {
      if (!mayHaveWritten || !workspace.tree) return leave()
      // What a playbook wrote into the tree is no part of the commit, so later jobs get a new one.
      const inspecting = workspace.tree.wasChanged(workspace.sandbox).then((changed) => {
        if (changed && this.current.get(commit) === slot) this.current.delete(commit)
        leave()
      })
      slot.inspecting = Promise.all([slot.inspecting, inspecting]).then(() => {})
    }
    return { ...workspace, release }
  }

  /** Lets later work have a new tree if files of this one are gone. Returns whether that was so. */
  async dropDamaged(commit: string): Promise<boolean> {
    const slot = this.current.get(commit)
    if (!(await slot?.workspace?.tree?.hasGaps(slot.workspace.sandbox))) return false
    this.retire(commit, slot!)
    return true
  }

  async close(): Promise<void> {
    for (const slot of this.all) this.discard(slot.workspace?.commit, slot)
    await Promise.all(this.closing)
  }

  /** It closes with its last user. */
  private retire(commit: string | undefined, slot: Slot): void {
    if (slot.users === 0) this.discard(commit, slot)
    else if (this.current.get(commit) === slot) this.current.delete(commit)
  }

  private add(commit: string | undefined): Slot {
    const opening = this.keeper.open(commit).then((workspace) => (slot.workspace = workspace))
    const slot: Slot = { opening, users: 0, idleSince: 0, wanted: false }
    this.current.set(commit, slot)
    this.all.add(slot)
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MS).unref()
    return slot
  }

  private sweep(): void {
    const idle = [...this.current]
      .filter(([commit, { users }]) => users === 0 && this.keeper.lingerMs(commit) < Infinity)
      .toSorted(([, a], [, b]) => b.idleSince - a.idleSince)
    for (const [rank, [commit, slot]] of idle.entries()) {
      if (rank >= MOST_IDLE || performance.now() - slot.idleSince > this.keeper.lingerMs(commit))
        this.discard(commit, slot)
    }
  }

  private discard(commit: string | undefined, slot: Slot): void {
    if (this.current.get(commit) === slot) this.current.delete(commit)
    if (!this.all.delete(slot)) return
    if (this.all.size === 0) {
      clearInterval(this.sweeper)
      this.sweeper = undefined
    }
    const closing = slot.opening
      .then(closeWorkspace)
      .catch(() => {})
      .finally(() => this.closing.delete(closing))
    this.closing.add(closing)
  }
}
