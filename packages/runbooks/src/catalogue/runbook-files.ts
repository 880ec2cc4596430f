// Finds the runbooks of a project.
import { basename, join } from 'node:path'
import { ExedError, messageOf } from '@exed/core'
import { entriesOf } from '@exed/core/files'
import { parseExact } from '@exed/core/json'
import { pacer } from '@exed/core/timing'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { suggestion } from '@exed/validation'
import { readersOf } from '../reading/index.js'
import { Memory, type Reading } from '../reading/memory.js'
import type { Runbook } from '../runbook.js'

const DIRECTORY = 'runbooks'
const YAML = /\.ya?ml$/i
const MOST_FILES = 10_000

const memoryOf = new WeakMap<Project, Memory>()

async function filesIn(directory: string): Promise<string[]> {
  const files: string[] = []
  const pace = pacer()
  try {
    for (const { name } of entriesOf(directory)) {
      if (files.push(name) > MOST_FILES) throw new Error(`${DIRECTORY}/ has more than ${MOST_FILES} files`)
      await pace()
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code !== 'ENOENT' && code !== 'ENOTDIR')
      throw new ExedError('project_unavailable', `its runbooks cannot be listed: ${code ?? messageOf(error)}`)
  }
  return files.filter((file) => YAML.test(file) && !file.startsWith('.')).toSorted()
}

/** `elsewhere` is the project's setting `runbooks`. */
export async function runbookNamesIn(workdir: string, elsewhere?: string): Promise<string[]> {
  return (await filesIn(elsewhere ?? join(workdir, DIRECTORY))).map((file) => file.replace(YAML, ''))
}

export class RunbookFiles {
  private readonly filesByName = new Map<string, string[]>()

  private constructor(
    /** The directory, as messages name it. */
    private readonly label: string,
    private readonly directory: string,
    files: string[],
    private readonly memory: Memory,
  ) {
    for (const file of files) {
      const name = file.replace(YAML, '')
      this.filesByName.set(name, [...(this.filesByName.get(name) ?? []), file])
    }
    memory.keepOnly(new Set(files))
  }

  static async in(
    runtime: Runtime,
    project: Project,
    workspace: Pick<Workspace, 'tree'>,
  ): Promise<RunbookFiles> {
    const readers = readersOf(runtime)
    const memory = memoryOf.get(project) ?? new Memory((text) => readers.ask(project.name, 'parse', { text }))
    memoryOf.set(project, memory)
    const directory = project.config.runbooks ?? join(project.directory(workspace), DIRECTORY)
    return new RunbookFiles(basename(directory), directory, await filesIn(directory), memory)
  }

  get names(): string[] {
    return [...this.filesByName.keys()].toSorted()
  }

  /** Where its file lies, if it has one. */
  pathOf(name: string): string {
    return join(this.directory, this.filesByName.get(name)![0]!)
  }

  runbook(name: string): Promise<Runbook> {
    return this.read(name, ({ json }) => parseExact(json) as Runbook)
  }

  /** Gives `use` what a runbook's file holds. What is wrong with it is thrown as a 400 that names the file. */
  async read<T>(name: string, use: (reading: Reading) => T | Promise<T>): Promise<T> {
    const [file, twin] = this.filesByName.get(name) ?? []
    if (!file) {
      const hint = suggestion(name, this.names) || `; the project has no ${this.label}/${name}.yml`
      throw new ExedError('no_such_runbook', `there is no runbook "${name}"${hint}`)
    }
    try {
      if (twin) throw new Error(`${twin} has the same name`)
      if (!/^\w[\w.-]{0,63}$/.test(name))
        throw new Error('a name is up to 64 letters, digits, ".", "_" and "-"')
      return await use(await this.memory.read(`${this.directory}/${file}`))
    } catch (error) {
      if (ExedError.is(error) && error.code === 'project_unavailable') throw error
      const why = (error as NodeJS.ErrnoException).syscall
        ? `it cannot be read (${(error as NodeJS.ErrnoException).code})`
        : messageOf(error)
      throw new ExedError(
        'bad_parameter',
        `${this.label}/${file}${why.startsWith('line ') ? ',' : ':'} ${why}`,
      )
    }
  }
}
