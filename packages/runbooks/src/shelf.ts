// Finds the runbooks of a project.
import { readdir, readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { decodeText, ExedError, messageOf } from '@exed/core'
import { type Runtime, suggestion } from '@exed/runtime'
import type { Parsed } from './parse.js'

const DIRECTORY = 'runbooks'
const YAML = /\.ya?ml$/i
const LARGEST_FILE = 2 ** 20
const MOST_REMEMBERED = 200

/** By their text, so that a file that was edited is never out of date. */
const remembered = new Map<string, Parsed>()

export class Shelf {
  private constructor(
    private readonly plugins: Runtime['plugins'],
    private readonly directory: string,
    private readonly files: string[],
  ) {}

  static async in({ plugins }: Runtime, workdir: string): Promise<Shelf> {
    const directory = join(workdir, DIRECTORY)
    const files = await readdir(directory).catch((error: NodeJS.ErrnoException) => {
      if (['ENOENT', 'ENOTDIR'].includes(error.code!)) return []
      throw new ExedError('project_unavailable', `its runbooks cannot be listed: ${error.code}`)
    })
    return new Shelf(
      plugins,
      directory,
      files.filter((file) => YAML.test(file) && !file.startsWith('.')),
    )
  }

  get names(): string[] {
    return [...new Set(this.files.map((file) => file.replace(YAML, '')))].toSorted()
  }

  /** Gives `use` a runbook. What is wrong with its file is thrown as a 400 that names the file. */
  async read<T>(name: string, use: (runbook: Parsed) => T | Promise<T>): Promise<T> {
    const [file, twin] = this.files.filter((other) => other.replace(YAML, '') === name)
    if (!file) {
      const hint = suggestion(name, this.names) || `; the project has no ${DIRECTORY}/${name}.yml`
      throw new ExedError('no_such_runbook', `there is no runbook "${name}"${hint}`)
    }
    try {
      if (twin) throw new Error(`${twin} has the same name`)
      if (!/^\w[\w.-]{0,63}$/.test(name))
        throw new Error('a name is up to 64 letters, digits, ".", "_" and "-"')
      return await use(await this.parse(join(this.directory, file)))
    } catch (error) {
      const why = (error as NodeJS.ErrnoException).syscall
        ? `it cannot be read (${(error as NodeJS.ErrnoException).code})`
        : messageOf(error)
      throw new ExedError(
        'bad_parameter',
        `${DIRECTORY}/${file}${why.startsWith('line ') ? ',' : ':'} ${why}`,
      )
    }
  }

  private async parse(path: string): Promise<Parsed> {
    if ((await stat(path)).size > LARGEST_FILE) throw new Error('it is over 1 MiB')
    const text = decodeText(await readFile(path))
    const runbook = remembered.get(text) ?? (await import('./parse.js')).parseRunbook(this.plugins, text)
    if (remembered.size >= MOST_REMEMBERED) remembered.clear()
    remembered.set(text, runbook)
    return runbook
  }
}
