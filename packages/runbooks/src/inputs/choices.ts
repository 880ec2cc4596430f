// The values among which an input is a choice, as the project has them now.
import { join } from 'node:path'
import { decodeText, ExedError, globToRegExp, invisibleIn, messageOf } from '@exed/core'
import { refuseUnfitScript } from '@exed/core/credentials'
import { MEBIBYTE, readSmallFile } from '@exed/core/files'
import { childEnvironment } from '@exed/core/launcher'
import { capture } from '@exed/core/programs'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { Masker } from '@exed/secrets'
import { suggestion } from '@exed/validation'
import { readersOf } from '../reading/index.js'
import type { ChoiceSource, Fields, Input } from '../runbook.js'

const PROGRAM_MS = 10_000
const MOST_CHOICES = 10_000
const MOST_NAMED = 10

const byVersion = new Intl.Collator('en', { numeric: true })

/** v2.0-rc1 comes before v2.0. */
function compareVersions(a: string, b: string): number {
  const [first, second] = [a, b].map((tag) =>
    tag.replace(/(?<=\d)[-.~]?(alpha|beta|rc|pre|dev)(?![a-z]).*$/i, ''),
  )
  return (
    byVersion.compare(first!, second!) ||
    Number(first === a) - Number(second === b) ||
    byVersion.compare(a, b)
  )
}

/** By the program's path. Requests share a run that is under way, so that they cannot start many. */
const running = new WeakMap<Workspace['executors'], Map<string, Promise<string>>>()

export class Choices {
  constructor(
    private readonly runtime: Runtime,
    private readonly project: Project,
    private readonly workspace: Workspace,
  ) {}

  /** With `isFresh`, tags are those of this moment, and else those of the last sync. */
  async of(source: ChoiceSource, isFresh: boolean): Promise<string[]> {
    try {
      const choices = [...new Set(await this.read(source, isFresh))]
      if (choices.length > MOST_CHOICES) throw new Error(`there are more than ${MOST_CHOICES}`)
      const text = choices.join('\n')
      if (new Masker(this.project.concealed.certain).text(text) !== text)
        throw new Error("one has a credential of the project's in it")
      const pasted = invisibleIn(text)
      if (pasted) throw new Error(`one has ${pasted}`)
      return choices
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException
      const why =
        code === 'ENOENT' ? 'it does not exist' : syscall ? `it cannot be used (${code})` : messageOf(error)
      throw new Error(`${Object.entries(source)[0]!.join(' ')}: ${this.project.concealed.text(why)}`, {
        cause: error,
      })
    }
  }

  /** Throws a 400 for a value that is none of its input's choices, and a 503 if those cannot be had. */
  async assertAmong(name: string, source: ChoiceSource, value: unknown): Promise<void> {
    const choices = await this.of(source, true).catch((error: unknown) => {
      throw new ExedError(
        'project_unavailable',
        `the choices of the input ${name} cannot be had: ${messageOf(error)}`,
      )
    })
    const wrong = [value].flat().findIndex((one) => !choices.includes(one as string))
    if (wrong < 0) return
    const given = JSON.stringify([value].flat()[wrong]).slice(0, 100)
    const some = choices.slice(0, MOST_NAMED).join(', ') + (choices.length > MOST_NAMED ? ', …' : '')
    const hint =
      suggestion(given.replaceAll('"', ''), choices) || `; it has ${some.slice(0, 500) || 'none now'}`
    throw new ExedError('bad_parameter', `inputs.${name} must be one of its choices, got ${given}${hint}`)
  }

  /** The input as a form needs it. */
  async shown(input: Input, isFresh: boolean): Promise<Fields> {
    try {
      const choices = await this.of(input.choices!, isFresh)
      if (choices.length === 0) throw new Error('there are none now')
      const listed = { type: 'string', enum: choices }
      return input.type === 'array'
        ? { ...input, items: { ...(input.items as Fields), ...listed } }
        : { ...input, ...listed }
    } catch (error) {
      return { ...input, choices_error: messageOf(error) }
    }
  }

  private async read(source: ChoiceSource, isFresh: boolean): Promise<string[]> {
    const { runtime, project, workspace } = this
    if ('tags' in source) {
      const wanted = globToRegExp(source.tags)
      const tags = (await project.tags(isFresh)).filter((tag) => wanted.test(tag))
      return tags.toSorted((a, b) => compareVersions(b, a))
    }
    const path = join(project.directory(workspace), 'file' in source ? source.file : source.program)
    const written = 'file' in source ? decodeText(readSmallFile(path)) : await this.outputOf(path)
    const text = written.replace(/\r\n?/g, '\n')
    if ('file' in source ? /\.(json|ya?ml)$/i.test(path) : /^\s*\[/.test(text))
      return readersOf(runtime).ask(project.name, 'readList', { text })
    return text.split('\n').flatMap((line) => (/^\s*(#|$)/.test(line) ? [] : line.trim()))
  }

  private outputOf(program: string): Promise<string> {
    const { executors } = this.workspace
    const own = running.get(executors) ?? new Map<string, Promise<string>>()
    running.set(executors, own)
    if (!own.has(program))
      own.set(
        program,
        this.run(program).finally(() => own.delete(program)),
      )
    return own.get(program)!
  }

  private async run(program: string): Promise<string> {
    const { executors, sandbox } = this.workspace
    refuseUnfitScript(program)
    const env = childEnvironment(sandbox)
    for (const { executor } of executors.all) Object.assign(env, await executor.environment?.())
    const place = { cwd: this.project.directory(this.workspace), env, sandbox }
    const limits = { timeoutMs: PROGRAM_MS, mostBytes: MEBIBYTE, mayStall: true }
    const { code, stdout, stderr } = await capture([program], place, limits)
    if (code === 0) return stdout
    // Masked before it is cut, or a part of a secret would be left.
    const said = this.project.concealed.text(stderr).trim().split('\n').at(-1)!.slice(0, 300)
    throw new Error(`it exited with ${code}: ${said || 'it gave no reason'}`)
  }
}
