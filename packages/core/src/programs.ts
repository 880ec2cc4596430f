// Running a program on the controller to its end. It is no part of the SDK.
import { basename } from 'node:path'
import { killGroup, launch, type Place } from './launcher.js'

export interface Limits {
  input?: string
  timeoutMs?: number
  signal?: AbortSignal
  /** It is ended if it prints more, on both streams together. */
  mostBytes?: number
  /** It waits on a network, and so might never end by itself if this process were killed. */
  mayStall?: boolean
}

export interface Captured {
  code: number | null
  stdout: string
  stderr: string
}

export const QUERY_TIMEOUT_MS = 120_000

/** Runs a command, and kills its whole group when descriptor 3 closes, as it does when this process dies. */
const WHILE_PARENT_LIVES = `(read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 &
"$@" 3<&-
status=$?
kill $!; wait $! 2>/dev/null
exit $status`

export async function capture(
  [program, ...args]: string[],
  place: Place,
  { input, timeoutMs = QUERY_TIMEOUT_MS, signal, mayStall, mostBytes = Infinity }: Limits = {},
): Promise<Captured> {
  signal?.throwIfAborted()
  const argv = [...(mayStall ? ['/bin/sh', '-c', WHILE_PARENT_LIVES, 'exed'] : []), program!, ...args]
  const child = launch(argv, place, [input ? 'pipe' : 'ignore', 'pipe', 'pipe', mayStall ? 'pipe' : 'ignore'])
  child.stdio?.[3]?.on('error', () => {})
  child.stdin?.on('error', () => {}).end(input)
  let timer: NodeJS.Timeout | undefined
  let abort = () => {}
  let tooMuch = () => {}
  const exit = new Promise<number | null>((resolve, reject) => {
    const end = (why: string) => () => {
      killGroup(child.pid)
      reject(new Error(`${basename(program!)} ${why}`))
    }
    child.on('error', reject).on('close', resolve)
    timer = setTimeout(end(`did not finish within ${timeoutMs / 1000} s`), timeoutMs)
    signal?.addEventListener('abort', (abort = end('was stopped')))
    tooMuch = end(`printed more than ${mostBytes} bytes`)
  }).finally(() => {
    clearTimeout(timer)
    signal?.removeEventListener('abort', abort)
  })
  // Out of file descriptors, the child has no streams, and `exit` says so.
  if (!child.stdout) await exit
  let bytes = 0
  async function textOf(stream: AsyncIterable<Buffer>): Promise<string> {
    const chunks: Buffer[] = []
    for await (const chunk of stream) {
      if ((bytes += chunk.length) > mostBytes) return (tooMuch(), '')
      chunks.push(chunk)
    }
    return Buffer.concat(chunks).toString()
  }
  const [code, stdout, stderr] = await Promise.all([exit, textOf(child.stdout!), textOf(child.stderr!)])
  return { code, stdout, stderr }
}
