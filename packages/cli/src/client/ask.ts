import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { EXIT, UsageError } from './terminal.js'

/** Asks without showing what is typed. From a pipe it takes the first line. */
export async function askPassword(prompt: string): Promise<string> {
  const terminal = process.stdin.isTTY
  const unseen = new Writable({ write: (_text, _encoding, done) => done() })
  const lines = createInterface({ input: process.stdin, output: unseen, terminal, historySize: 0 })
  lines.on('SIGINT', () => process.exit(EXIT.interrupted))
  if (terminal) process.stderr.write(prompt)
  const { value } = await lines[Symbol.asyncIterator]().next()
  lines.close()
  if (terminal) process.stderr.write('\n')
  else process.stdin.destroy()
  if (!value) throw new UsageError('-K was given no password')
  return value as string
}
