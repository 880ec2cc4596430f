import { randomBytes } from 'node:crypto'
import type { Readable, Writable } from 'node:stream'
import { LinkError } from './types.js'

const GREETING_TIMEOUT_MS = 60_000
const MOST_NOISE = 4096

/** Marks our own lines among whatever a login script prints. */
export const newMark = () => `EXED${randomBytes(12).toString('hex')}`

export const sudoPromptOf = (mark: string) => `[${mark} password]`

/** A script that runs on a host, whether ssh started it or a helper did. */
export abstract class Conversation {
  abstract readonly input: Writable
  abstract readonly output: Readable
  /** Resolves once it has ended and all its output has been read: with 255 or null if the connection failed. */
  abstract readonly ended: Promise<number | null>
  protected complaints = ''
  private sudoPrompts = 0

  constructor(
    readonly mark: string,
    private sudoPassword?: string,
  ) {}

  abstract kill(): void

  get complaint(): string {
    return this.complaints.replaceAll('\r', '').trim()
  }

  /** The word that the script says after the mark. The script then has to wait for input. */
  async greeting(): Promise<string> {
    const pattern = new RegExp(`${this.mark} (\\w+)\\n`)
    let seen = ''
    let timer: NodeJS.Timeout | undefined
    let listen: (chunk: Buffer) => void
    return new Promise<string>((resolve, reject) => {
      listen = (chunk) => {
        seen = seen.slice(-MOST_NOISE) + chunk.toString('latin1')
        const word = pattern.exec(seen)?.[1]
        if (word) resolve(word)
      }
      this.output.on('data', listen)
      timer = setTimeout(() => {
        this.kill()
        reject(
          new LinkError('unreachable', `the login did not finish within ${GREETING_TIMEOUT_MS / 1000} s`),
        )
      }, GREETING_TIMEOUT_MS)
      void this.ended.then((code) => {
        // A banner comes on stderr, and a forced command's message on either stream.
        const said = [this.complaint, Buffer.from(seen, 'latin1').toString().trim()].filter(Boolean)
        reject(this.failure(code, said.join('\n') || `ssh ended with ${code}`))
      })
    }).finally(() => {
      clearTimeout(timer)
      // From here on, the input is a command's.
      this.sudoPassword = undefined
      this.output.off('data', listen)
    })
  }

  protected failure(code: number | null, why: string): LinkError {
    if (this.sudoPrompts > 1) return new LinkError('sudo-password', 'Incorrect sudo password')
    return new LinkError(code === 255 || code === null ? 'unreachable' : 'rejected', why)
  }

  protected hearComplaint(text: string): void {
    this.complaints = (this.complaints + text).slice(-MOST_NOISE)
    const prompt = sudoPromptOf(this.mark)
    if (this.sudoPassword === undefined || !this.complaints.includes(prompt)) return
    this.complaints = this.complaints.replace(prompt, '')
    // Only when sudo asks: if it needs none, the password would be read by what it starts.
    if (++this.sudoPrompts === 1) this.input.write(`${this.sudoPassword}\n`)
    else this.input.end()
  }
}
