import type { Readable } from 'node:stream'
import { quote, type SshRoute } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { paced } from './handshakes.js'
import { Session } from './ssh.js'
import type { Call, Outcome } from './types.js'

const STOP_TIMEOUT_MS = 8000

/**
 * Runs the command beside a watcher, which ends the session's process group when its input ends,
 * says "stop", or falls silent. One compound command, so that the shell reads no further.
 */
function script({ request: { cmd = '', env = {} } }: Call, mark: string): string {
  const exports = Object.entries(env).map(([name, value]) => `export ${name}=${quote(value)}`)
  return `{
exec 3<&0 4>&2 2>/dev/null
end() { trap '' TERM PIPE; kill -TERM 0; sleep 2; kill -KILL 0; }
leash() { (trap 'kill $!; exit' USR1; sleep ${Math.ceil(LEASE.silenceMs / 1000)} & wait $! && end) & timer=$!; }
(leash; while read -r word <&3 && [ "$word" = beat ]; do kill -USR1 $timer; leash; done
  if [ "$word" = over ]; then kill -USR1 $timer; else end; fi) 4>&- &
echo ${mark} >&4
(${[...exports, `exec /bin/sh -c ${quote(` ${cmd}`)}`].join('\n')} </dev/null 2>&4 3<&- 4>&-)
code=$?
echo ${mark} >&4
echo "${mark} $code"
exit
}
`
}

/** Passes on a stream up to the mark, and resolves with the rest of the mark's line. */
function readUntil(stream: Readable, mark: string, pass: (chunk: Buffer) => void): Promise<string> {
  let held = Buffer.alloc(0)
  return new Promise((resolve) => {
    const listen = (chunk: Buffer) => {
      held = Buffer.concat([held, chunk])
      const at = held.indexOf(mark)
      const end = at < 0 ? -1 : held.indexOf('\n', at)
      const certain = at < 0 ? held.length - overlap(held, mark) : at
      if (certain > 0) pass(held.subarray(0, certain))
      if (end < 0) return void (held = held.subarray(certain))
      stream.off('data', listen).pause()
      if (end + 1 < held.length && !stream.readableEnded) stream.unshift(held.subarray(end + 1))
      resolve(held.toString('latin1', at + mark.length, end).trim())
    }
    stream.on('data', listen).resume()
  })
}

/** How many of the last bytes may be the start of the mark. */
function overlap(bytes: Buffer, mark: string): number {
  let length = Math.min(bytes.length, mark.length)
  while (length > 0 && !mark.startsWith(bytes.toString('latin1', bytes.length - length))) length--
  return length
}

/** For a host without Python: a connection for each command, and nothing but the shell at its far end. */
export async function runInBareShell(route: SshRoute, call: Call): Promise<Outcome> {
  const session = await paced(async () => {
    call.signal.throwIfAborted()
    const opened = await Session.start(route, (mark) => `echo ${mark} shell; exec /bin/sh`)
    await opened.greeting()
    return opened
  })
  const { child, mark } = session
  const say = (word: string) => child.stdin.write(`${word}\n`)
  let heartbeat: NodeJS.Timeout | undefined
  let deadline: NodeJS.Timeout | undefined
  const stop = () => {
    say('stop')
    deadline = setTimeout(() => session.kill(), STOP_TIMEOUT_MS)
  }

  async function converse(): Promise<string> {
    child.stdin.write(script(call, mark))
    const stdout = readUntil(child.stdout, mark, (chunk) => call.onOutput('stdout', chunk))
    // Before the first mark, stderr has only what ssh and the login script say.
    await readUntil(child.stderr, mark, () => {})
    heartbeat = setInterval(say, LEASE.beatMs, 'beat')
    if (call.signal.aborted) stop()
    else call.signal.addEventListener('abort', stop)
    const stderr = readUntil(child.stderr, mark, (chunk) => call.onOutput('stderr', chunk))
    return (await Promise.all([stdout, stderr]))[0]
  }

  try {
    call.signal.throwIfAborted()
    const word = await Promise.race([converse(), session.ended.then(() => '')])
    if (/^\d+$/.test(word)) return { type: 'exited', code: Number(word) }
    // With no helper, a process of another user that ignored the signals would go unnoticed.
    if (call.signal.aborted)
      return { type: 'stopped', doubt: 'it was sent TERM and KILL, but the host has no Python to check with' }
    return { type: 'lost', why: 'the connection was closed' }
  } finally {
    clearInterval(heartbeat)
    clearTimeout(deadline)
    call.signal.removeEventListener('abort', stop)
    child.stdin.end('over\n')
    for (const stream of [child.stdout, child.stderr]) stream.resume()
    // A daemon that the command started may hold the session open.
    setTimeout(() => session.kill(), STOP_TIMEOUT_MS).unref()
  }
}
