import { once } from 'node:events'
import { accessSync, constants, rmSync } from 'node:fs'
import { createServer, type Socket } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import type { Sandbox, SshRoute } from '@exed/core'
import { makeScratch } from '@exed/core/scratch'
import { ASKPASS } from './assets.js'

type Password = NonNullable<SshRoute['password']>

/** What a sandbox has to show, for a link to log in from it. */
export const LINK_NEEDS = { reads: [fileURLToPath(ASKPASS)], programs: ['ssh', process.execPath] }

/** Gives one ssh its password when it asks, so that it is in no argument, variable or file. */
export class Askpass {
  /** Whether ssh has asked something else, such as whether to trust a host's key. */
  declined = false
  private readonly answered = new Set<string>()
  private readonly address: string
  private readonly server = createServer({ allowHalfOpen: true }, (socket) => void this.answer(socket))

  private constructor(
    private readonly password: Password,
    private readonly directory: string,
  ) {
    this.address = join(directory, 'socket')
  }

  static async listen(password: Password, sandbox?: Sandbox): Promise<Askpass> {
    accessSync(ASKPASS, constants.X_OK)
    const askpass = new Askpass(password, makeScratch(sandbox))
    await once(askpass.server.listen(askpass.address).unref(), 'listening')
    return askpass
  }

  get wasGiven(): boolean {
    return this.answered.size > 0
  }

  get environment(): Record<string, string> {
    return {
      SSH_ASKPASS: fileURLToPath(ASKPASS),
      SSH_ASKPASS_REQUIRE: 'force',
      // OpenSSH before 8.4 asks a program only if there is a display.
      DISPLAY: process.env.DISPLAY || '-',
      EXED_ASKPASS_NODE: process.execPath,
      EXED_ASKPASS_SOCKET: this.address,
    }
  }

  close(): void {
    this.server.close()
    rmSync(this.directory, { recursive: true, force: true })
  }

  /** Each prompt is answered once: a second try would only bring a lockout nearer. */
  private async answer(socket: Socket): Promise<void> {
    socket.on('error', () => {})
    const prompt = await text(socket.iterator({ destroyOnReturn: false })).catch(() => '')
    const wanted = prompt.includes(this.password.prompt)
    this.declined ||= !wanted
    if (!wanted || this.answered.has(prompt)) return void socket.end()
    this.answered.add(prompt)
    socket.end(`${this.password.text}\n`)
  }
}
