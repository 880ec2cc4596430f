import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { EXIT, inert, UsageError } from './terminal.js'

/** From a pipe it takes the first line. Undefined at the end of the input. */
export async function ask(question: string, { hidden = false } = {}): Promise<string | undefined> {
  const terminal = process.stdin.isTTY
  const isEchoed = terminal && !hidden
  const output = isEchoed ? process.stderr : new Writable({ write: (_text, _encoding, done) => done() })
  const lines = createInterface({
    input: process.stdin,
    output,
    terminal,
    historySize: 0,
    prompt: inert(question),
  })
  lines.on('SIGINT', () => process.exit(EXIT.interrupted))
  if (isEchoed) lines.prompt()
  else if (terminal) process.stderr.write(inert(question))
  const { value } = await lines[Symbol.asyncIterator]().next()
  lines.close()
  if (!terminal) process.stdin.destroy()
  else if (hidden) process.stderr.write('\n')
  return value as string | undefined
}

export async function askPassword(question: string): Promise<string> {
  const password = await ask(question, { hidden: true })
  if (!password) throw new UsageError('-K was given no password')
  return password
}
