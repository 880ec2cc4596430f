import { messageOf, type SshRoute } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { Archives } from './archives.js'
import { helperLine, loginScript } from './bootstrap.js'
import { type Conversation, newMark } from './conversation.js'
import { encodeFrame, type Frame, FrameParser, Kind } from './frames.js'
import { commandFor, Session } from './ssh.js'
import { type OpenCommand, Tunnel } from './tunnel.js'
import { type Call, type FileOpFailure, type FileOps, LinkError, type Outcome } from './types.js'

const LONGEST_PAYLOAD = 2 ** 20
const PROBE_TIMEOUT_MS = 5000
// The helper takes up to three seconds over TERM and KILL.
const STOP_TIMEOUT_MS = 8000

interface Report {
  code?: number | null
  stopped?: boolean
  survivors?: number[]
  stale?: boolean
  error?: string
  fileOp?: FileOpFailure
}

interface Pending {
  onOutput?: Call['onOutput']
  settle(outcome: Outcome): void
}

/** The way to one helper: a held connection to its host, or a tunnel through the helper of one. */
export class Link {
  readonly openedAt = performance.now()
  heardAt = performance.now()
  /** Set once it can take nothing more. */
  broken?: string
  /** Whether the host has changed in a way that only a new helper would see. */
  stale = false
  /** Set if it is stale, but no new login can be had. */
  lastResort = false
  private readonly sudoHelpers = new Set<Link>()
  private readonly archives = new Archives()
  private silentBeats = 0
  private readonly pending = new Map<number, Pending>()
  private lastId = 0
  private running = 0
  private heartbeat?: NodeJS.Timeout

  private constructor(
    private readonly session: Conversation,
    private readonly patienceSeconds = Infinity,
  ) {
    const parser = new FrameParser(LONGEST_PAYLOAD)
    session.output.on('data', (chunk: Buffer) => {
      try {
        if (!this.broken) for (const frame of parser.push(chunk)) this.receive(frame)
      } catch (error) {
        this.drop(`the helper on the host broke the protocol: ${messageOf(error)}`)
      }
    })
    void session.ended.then(() => this.drop(session.complaint || 'the connection was closed'))
  }

  static async open(route: SshRoute): Promise<Link> {
    const session = await Session.start(route, (mark) => loginScript(route, mark))
    return Link.over(session, session.settings.patienceSeconds)
  }

  /** Has this helper start another by sudo, which needs no second login. */
  async openSudoHelper(route: SshRoute): Promise<Link> {
    const mark = newMark()
    const cmd = `exec ${commandFor(route, loginScript(route, mark), mark)}`
    const tunnel = new Tunnel(mark, route.becomePassword, (onOutput) => this.openCommand(cmd, onOutput))
    const helper = await Link.over(tunnel, this.patienceSeconds)
    this.sudoHelpers.add(helper)
    void tunnel.ended.then(() => this.sudoHelpers.delete(helper))
    return helper
  }

  private static async over(session: Conversation, patienceSeconds?: number): Promise<Link> {
    if ((await session.greeting()) !== 'python') {
      session.kill()
      throw new LinkError('no-python', 'the host has no Python 3.6 or later')
    }
    const ready = session.greeting()
    session.input.write(helperLine())
    await ready.catch((error: LinkError) => {
      // A Python that lacks parts of its library.
      throw error.reason === 'rejected' ? new LinkError('no-python', error.message) : error
    })
    return new Link(session, patienceSeconds)
  }

  /** Sends the request once, whatever happens. `login` is the link that this one goes through, if any. */
  run({ fileOps, signal, onOutput, ...call }: Call, login: Link = this): Promise<Outcome> {
    if (this.broken) return Promise.resolve({ type: 'refused', why: this.broken })
    const id = ++this.lastId
    const { request, data } = this.withoutArchive(call)
    // Nothing may be sent between the file operations and the request that depends on them.
    if (fileOps && !fileOps.done)
      void login.doFileOps(fileOps).then((outcome) => outcome.type !== 'exited' && this.settle(id, outcome))
    let timer: NodeJS.Timeout | undefined
    const stop = () => {
      this.send(Kind.stop, id)
      timer = setTimeout(
        () => this.settle(id, { type: 'stopped', doubt: 'the host did not answer' }),
        STOP_TIMEOUT_MS,
      )
    }
    signal.addEventListener('abort', stop)
    return this.watching(this.start(Kind.start, id, request, onOutput, data)).finally(() => {
      clearTimeout(timer)
      signal.removeEventListener('abort', stop)
    })
  }

  /** With nothing to follow them. */
  runFileOps(fileOps: FileOps): Promise<Outcome> {
    const outcome = this.doFileOps(fileOps)
    this.send(Kind.ping, 0)
    return this.watching(outcome)
  }

  /** Whether the helper answers. An idle link whose helper does not is dropped. */
  async probe(): Promise<boolean> {
    if (this.broken) return false
    const id = ++this.lastId
    const timer = setTimeout(() => {
      if (![this, ...this.sudoHelpers].some(({ running }) => running > 0))
        this.drop('the host did not answer')
      this.settle(id, { type: 'lost', why: '' })
    }, PROBE_TIMEOUT_MS)
    const answer = new Promise<Outcome>((settle) => this.pending.set(id, { settle }))
    this.send(Kind.ping, id)
    return (await answer.finally(() => clearTimeout(timer))).type === 'exited'
  }

  /** The helper stops whatever is still running when its input ends. Resolves once it has gone. */
  close(): Promise<unknown> {
    this.broken ??= 'the link was closed'
    this.session.input.end()
    setTimeout(() => this.session.kill(), STOP_TIMEOUT_MS).unref()
    return this.session.ended
  }

  private watching(outcome: Promise<Outcome>): Promise<Outcome> {
    if (this.running++ === 0) this.heartbeat = setInterval(() => this.beat(), LEASE.beatMs)
    return outcome.finally(() => --this.running === 0 && clearInterval(this.heartbeat))
  }

  private withoutArchive({ request, data }: Pick<Call, 'request' | 'data'>): {
    request: object
    data?: Buffer
  } {
    if (!request.archive || !data) return { request, data }
    const { at, length } = request.archive
    const { id, frames } = this.archives.share(data.subarray(at, at + length))
    for (const frame of frames) this.session.input.write(frame)
    return {
      request: { ...request, archive: { id, at } },
      data: Buffer.concat([data.subarray(0, at), data.subarray(at + length)]),
    }
  }

  private doFileOps(fileOps: FileOps): Promise<Outcome> {
    const id = ++this.lastId
    const { list, data, despiteChanges } = fileOps
    const outcome = this.start(Kind.fileOps, id, { fileOps: list, despiteChanges }, undefined, data)
    return outcome.then((outcome) => {
      fileOps.done = outcome.type === 'exited'
      return outcome
    })
  }

  private start(
    kind: Kind,
    id: number,
    request: object,
    onOutput?: Call['onOutput'],
    data?: Buffer,
  ): Promise<Outcome> {
    return new Promise((settle) => {
      if (this.broken) return settle({ type: 'refused', why: this.broken })
      this.pending.set(id, { onOutput, settle })
      const line = JSON.stringify(this.lastResort ? { ...request, despiteChanges: true } : request)
      this.send(kind, id, `${line}\n`, data ?? '')
    })
  }

  private openCommand(cmd: string, onOutput: Call['onOutput']): OpenCommand {
    const id = ++this.lastId
    return {
      outcome: this.start(Kind.start, id, { cmd, interactive: true }, onOutput),
      write: (data) => this.send(Kind.input, id, data ?? ''),
      stop: () => this.send(Kind.stop, id),
    }
  }

  /** Silence is counted in beats, so that a freeze of this process is not held against the host. */
  private beat(): void {
    const sending = this.session.input.writableLength > 0
    if (!sending && ++this.silentBeats > this.patienceSeconds) this.drop('the host stopped answering')
    else this.send(Kind.ping, 0)
  }

  private drop(why: string): void {
    this.broken ??= why
    this.session.kill()
    for (const id of this.pending.keys()) this.settle(id, { type: 'lost', why })
  }

  private send(kind: Kind, id: number, ...parts: (string | Buffer)[]): void {
    if (!this.broken) this.session.input.write(encodeFrame(kind, id, ...parts))
  }

  private settle(id: number, outcome: Outcome): void {
    this.pending.get(id)?.settle(outcome)
    this.pending.delete(id)
  }

  private receive({ kind, id, payload }: Frame): void {
    this.heardAt = performance.now()
    this.silentBeats = 0
    if (kind === Kind.stdout) this.pending.get(id)?.onOutput?.('stdout', payload)
    else if (kind === Kind.stderr) this.pending.get(id)?.onOutput?.('stderr', payload)
    else if (kind === Kind.pong) this.settle(id, { type: 'exited', code: 0 })
    else if (kind === Kind.exit) {
      const report = JSON.parse(payload.toString()) as Report
      this.stale ||= report.stale === true
      this.settle(id, outcomeOf(report))
    } else throw new Error(`it sent a frame of kind ${kind}`)
  }
}

function outcomeOf({ code, stopped, survivors = [], error, stale, fileOp }: Report): Outcome {
  if (fileOp) return { type: 'refused', why: String(fileOp.stderr), fileOp }
  if (typeof error === 'string') return { type: 'refused', why: error, stale }
  if (stopped) {
    return {
      type: 'stopped',
      doubt: survivors.length > 0 ? `processes ${survivors.join(', ')} are still running` : undefined,
    }
  }
  if (!Number.isInteger(code)) throw new Error('it reported no exit code')
  return { type: 'exited', code: code!, ...(stale && { changedHost: true }) }
}
