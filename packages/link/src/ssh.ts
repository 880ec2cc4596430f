import type { Readable, Writable } from 'node:stream'
import { messageOf, sh, type SshRoute } from '@exed/core'
import { hasStreams, launch, type Piped } from '@exed/core/launcher'
import { Askpass } from './askpass.js'
import { Conversation, newMark, sudoPromptOf } from './conversation.js'
import { placeOf, settingsOf, type SshSettings } from './ssh-settings.js'
import { LinkError, LoginShed } from './types.js'

// A master that is logged in is used, as Ansible would use it, but a link never becomes one.
const FORCED = ['ControlMaster=no', 'ControlPersist=no']

const asOptions = (settings: string[]) => settings.flatMap((setting) => ['-o', setting])

/** The command that runs a script as the route's user. */
export function commandFor({ become = [], becomePassword }: SshRoute, script: string, mark: string): string {
  const sudo = becomePassword ? become.toSpliced(1, 0, '-p', sudoPromptOf(mark)) : become
  return sh`${sudo} /bin/sh -c ${script}`.trim()
}

/** One run of the system's ssh. */
export class Session extends Conversation {
  readonly child: Piped
  readonly input: Writable
  readonly output: Readable
  readonly ended: Promise<number | null>
  private serverAnswered = false

  private constructor(
    route: SshRoute,
    script: (mark: string) => string,
    readonly settings: SshSettings,
    private readonly askpass?: Askpass,
  ) {
    super(newMark(), route.becomePassword)
    const [program, ...options] = route.argv
    const destination = options.pop()!
    const args = [
      ...asOptions([...FORCED, askpass ? 'NumberOfPasswordPrompts=1' : 'BatchMode=yes']),
      ...options,
      ...asOptions(settings.defaults),
      '-T',
      '--',
      destination,
    ]
    const place = placeOf(route)
    Object.assign(place.env, askpass?.environment)
    const child = launch([program!, ...args, commandFor(route, script(this.mark), this.mark)], place)
    if (!hasStreams(child)) {
      child.on('error', () => {})
      throw new Error(
        'cannot start ssh: EXEd has too many open files; raise its limit, or lower [ssh] max_links',
      )
    }
    this.child = child
    this.input = child.stdin.on('error', () => {})
    this.output = child.stdout
    child.stderr.on('data', (chunk: Buffer) => {
      this.serverAnswered ||= chunk.includes('Remote protocol version')
      this.hearComplaint(chunk.toString())
    })
    this.ended = new Promise((resolve) => {
      this.child.on('close', resolve)
      // A proxy command may keep the pipes open.
      this.child.on('exit', (code) => setTimeout(resolve, 500, code).unref())
      this.child.on('error', (error) => {
        this.hearComplaint(messageOf(error))
        resolve(255)
      })
    })
  }

  static async start(route: SshRoute, script: (mark: string) => string): Promise<Session> {
    const settings = await settingsOf(route)
    const askpass = route.password && (await Askpass.listen(route.password, route.sandbox))
    try {
      return new Session(route, script, settings, askpass)
    } catch (error) {
      askpass?.close()
      throw error
    }
  }

  override greeting(): Promise<string> {
    return super.greeting().finally(() => this.askpass?.close())
  }

  override get complaint(): string {
    // The trace of the handshake puts the place in ssh's source before each of its lines.
    return super.complaint
      .replace(/^debug\d: .*\n?/gm, '')
      .replace(/^kex\.c:\S+ \(.*?\): /gm, '')
      .trim()
  }

  kill(): void {
    this.child.kill('SIGTERM')
  }

  protected override failure(code: number | null, why: string): LinkError {
    if (code === 255 && this.askpass?.wasGiven && /Permission denied/.test(why))
      return new LinkError('ssh-password', `Invalid/incorrect password: ${why}`)
    // Ansible's own connection has the words for a host key that cannot be accepted.
    if (this.askpass?.declined && !this.askpass.wasGiven) return new LinkError('rejected', why)
    return code === 255 && this.wasShed(why) ? new LoginShed(why) : super.failure(code, why)
  }

  /** A login that got as far as the server's answer is never repeated: sshd holds failed ones against the caller. */
  private wasShed(why: string): boolean {
    const closedEarly = this.settings.tracesHandshake
      ? !this.serverAnswered && /Connection (reset|closed)|Broken pipe/.test(why)
      : /exchange_identification|banner exchange/.test(why)
    // What a jump host has against it shows only in the words.
    const final = /refused|open failed|timed out|resolve|denied|verification|No route|expired|locked/i
    return closedEarly && !final.test(why)
  }
}
