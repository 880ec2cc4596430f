// Follows a page of the manual as a reader would: saves its files, types its commands, and compares what comes back.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { runProgram } from '../../packages/testkit/dist/index.js'

const JOB_ID = /\b[\da-f]{8}\b/g
const escaped = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')

/** A page's steps: `{command, output}` from sh and console blocks, and `{file, text, append}` from the others. */
export function stepsOf(page) {
  return [...page.matchAll(/((?:.+\n)+)\n```(\w+)\n([^]*?)^```/gm)].flatMap(([, before, language, text]) => {
    const whole = text.replaceAll('\\\n', '')
    if (language === 'sh') return whole.match(/.+/g).map((line) => ({ command: line.replace(/ +# .*/, '') }))
    if (language === 'console')
      return [...whole.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, command, output]) => ({
        command,
        output,
      }))
    const [, verb, file] = /(save this as|add this to)\s`(.+?)`/i.exec(before) ?? []
    if (!file) throw new Error(`the page does not say where to put this:\n${text}`)
    return { file, text, append: /^add/i.test(verb) }
  })
}

/** "…" stands for any text, or alone for any lines. A job's id and a duration may be any. */
function patternOf(output) {
  const lineOf = (line) =>
    line === '…\n'
      ? '(?:.*\\n)*'
      : escaped(line)
          .replaceAll('…', '.*')
          .replace(/(\\\(job \w{8}).*\\\)/, '$1(?:, .*)?\\)')
          .replace(JOB_ID, '([\\da-f]{8})')
  return new RegExp(`^${(output.match(/.*\n/g) ?? []).map(lineOf).join('')}$`)
}

export class Reader {
  /** What the manual says, and what stands for it here. */
  substitutes = new Map()

  /** `special` has `[pattern, action]` for commands that do not simply end. An action may return their output. */
  constructor(box, cwd, env, special) {
    Object.assign(this, { box, cwd, env, special })
  }

  substituted(text) {
    return [...this.substitutes].reduce((result, [written, here]) => result.replaceAll(written, here), text)
  }

  async follow(t, page) {
    const steps = stepsOf(page)
    t.ok(steps.length > 0, 'the page has steps')
    for (const step of steps) {
      if (step.file) this.save(step)
      else await this.type(t, step)
    }
  }

  save({ file, text, append }) {
    const path = resolve(this.cwd, file)
    this.box.write(path, (append ? `${readFileSync(path, 'utf8')}\n` : '') + this.substituted(text))
  }

  async type(t, { command, output }) {
    const typed = this.substituted(command).replace('EXED_TOKEN=…', () => `EXED_TOKEN=${this.token}`)
    const [, action = (reader) => reader.run(typed)] =
      this.special.find(([pattern]) => pattern.test(command)) ?? []
    const { code = 0, printed = '' } = (await action(this, typed)) ?? {}
    this.token ??= /export EXED_TOKEN=(\S+)/.exec(printed)?.[1]
    t.equal(code !== 0, /^exed: |; failed: /m.test(output ?? ''), `exit code of: ${command}`, { printed })
    if (output === undefined) return

    const expected = this.substituted(output)
    // The log says how long a step took only if it was slow, as any can be on a busy machine.
    const timeless = printed.replace(/^ +took [\d.]+ s\n/gm, '')
    const found = patternOf(expected).exec(timeless.replace(/(?<=.)$/, '\n'))
    t.ok(found, `output of: ${command}`, { expected, printed })
    for (const [index, id] of (expected.match(JOB_ID) ?? []).entries())
      if (found) this.substitutes.set(id, found[index + 1])
  }

  /** The directory and the exported variables carry over, as in one terminal. */
  async run(command) {
    const state = this.box.path('terminal')
    const script = `exec 2>&1\n${command}\ncode=$?; env -0 > ${state}; exit $code`
    const { code, stdout } = await runProgram(['bash', '-c', script], { cwd: this.cwd, env: this.env })
    const variables = this.box.read(state).split('\0').slice(0, -1)
    const unset = Object.keys(this.env).map((name) => [name, undefined])
    this.env = Object.fromEntries([...unset, ...variables.map((pair) => /^(.*?)=([^]*)/.exec(pair).slice(1))])
    this.cwd = this.env.PWD
    return { code, printed: stdout }
  }
}
