// Finds the schedules that a project's runbooks declare, at little cost where there are none.
import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText, ExedError } from '@exed/core'
import { readSmallFile, stampOf } from '@exed/core/files'
import { pacer } from '@exed/core/timing'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import type { DeclaredSchedule } from '../runbook.js'
import { RunbookFiles } from './runbook-files.js'
import { scheduleName } from '../file/schedules.js'

export interface Declarations {
  schedules: (DeclaredSchedule & { name: string; runbook: string })[]
  /** The runbooks that cannot be read, of whose schedules nothing is known. */
  broken: string[]
}

type Found = Declarations['schedules']

export class ScheduleFinder {
  private byStamp = new Map<string, Found>()
  private ofCommit?: { commit: string; declarations: Declarations }

  constructor(
    private readonly runtime: Runtime,
    private readonly project: Project,
  ) {}

  /** Undefined while its files are not there. */
  async find(): Promise<Declarations | undefined> {
    const { follower, config } = this.project
    if (!follower || config.runbooks) {
      // A slip in the config, or a disk that is away, must not remove schedules and so forget their pauses.
      const directory = config.runbooks ?? this.project.directory({})
      return existsSync(directory) ? this.among({}) : undefined
    }
    const { commit } = follower.state
    if (!commit) return undefined
    if (this.ofCommit?.commit !== commit) {
      const mayHaveAny = await follower.mirror.hasAtTop(
        commit,
        join(config.workdir, 'runbooks').split('/')[0]!,
      )
      const declarations = mayHaveAny
        ? await this.project.use((workspace) => this.among(workspace), commit)
        : { schedules: [], broken: [] }
      this.ofCommit = { commit, declarations }
    }
    return this.ofCommit.declarations
  }

  private async among(workspace: Pick<Workspace, 'tree'>): Promise<Declarations> {
    const files = await RunbookFiles.in(this.runtime, this.project, workspace)
    const [declarations, byStamp] = [{ schedules: [], broken: [] } as Declarations, new Map<string, Found>()]
    const pace = pacer()
    for (const runbook of files.names) {
      try {
        const stamp = stampOf(statSync(files.pathOf(runbook)))
        const found = this.byStamp.get(`${runbook} ${stamp}`) ?? (await this.inFile(files, runbook))
        if (stamp) byStamp.set(`${runbook} ${stamp}`, found)
        declarations.schedules.push(...found)
      } catch (error) {
        if (ExedError.is(error) && error.code === 'project_unavailable') throw error
        declarations.broken.push(runbook)
      }
      await pace()
    }
    this.byStamp = byStamp
    return declarations
  }

  private async inFile(files: RunbookFiles, runbook: string): Promise<Found> {
    // To parse it would start a thread.
    if (!decodeText(readSmallFile(files.pathOf(runbook))).includes('schedules')) return []
    // Links out of a sandbox are refused only while a workspace is open.
    const read = () => files.runbook(runbook)
    const { schedules = {} } = await (this.project.sandboxes ? this.project.use(read) : read())
    return Object.entries(schedules).map(([key, schedule]) => ({
      ...schedule,
      runbook,
      name: scheduleName(this.project.name, runbook, key),
    }))
  }
}
