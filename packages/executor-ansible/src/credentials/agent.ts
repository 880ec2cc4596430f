import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Sandbox } from '@exed/core'
import { childEnvironment, launch, type Launched } from '@exed/core/launcher'
import { capture } from '@exed/core/programs'
import { makeScratch } from '@exed/core/scratch'
import { Askpass } from '@exed/link'
import { removeScratch } from '../scratch.js'

/** The shell ends the agent when its input does, which is when EXEd does, however it dies. */
const KEEPER = 'echo ready; cat >/dev/null; kill "$SSH_AGENT_PID"'
const LISTER = `trap 'kill "$SSH_AGENT_PID"' EXIT; ssh-add - && ssh-add -L`

export interface HeldKey {
  socket: string
  /** ssh takes a public key as the name of a private one in the agent. */
  publicKey: string
}

/** An ssh-agent of one project's own, so that its key is never in clear on the disk. */
export class KeyAgent {
  private running?: {
    child: Launched
    directory: string
    ready: Promise<void>
    keys: Map<string, Promise<HeldKey>>
  }

  constructor(private readonly sandbox?: Sandbox) {}

  hold(key: string, passphrase = ''): Promise<HeldKey> {
    const { directory, ready, keys } = (this.running ??= this.start())
    const id = createHash('sha256').update(`${key}\0${passphrase}`).digest('hex')
    const held = keys.get(id) ?? ready.then(() => add(directory, key, passphrase))
    keys.set(id, held)
    held.catch(() => keys.delete(id))
    return held
  }

  close(): void {
    if (!this.running) return
    this.running.child.stdin?.end()
    removeScratch(this.running.directory)
    this.running = undefined
  }

  private start(): NonNullable<KeyAgent['running']> {
    const directory = makeScratch(this.sandbox)
    // The agent is outside the sandbox, and would load libraries for those who are in it.
    const limits = this.sandbox ? ['-P', '!*'] : []
    const argv = ['ssh-agent', '-a', join(directory, 'agent'), ...limits, '/bin/sh', '-c', KEEPER]
    const child = launch(argv, { env: childEnvironment() }, ['pipe', 'pipe', 'ignore'])
    child.stdin?.on('error', () => {})
    const ready = new Promise<void>((resolve, reject) => {
      const ended = () => {
        if (this.running?.child === child) this.close()
        reject(new Error('ssh-agent does not start; install the OpenSSH client'))
      }
      child.stdout?.once('data', () => resolve())
      child.on('error', ended).on('exit', ended)
    })
    return { child, directory, ready, keys: new Map() }
  }
}

async function add(directory: string, key: string, passphrase: string): Promise<HeldKey> {
  const socket = join(directory, 'agent')
  const line = await publicKeyOf(key, passphrase)
  await feed(['ssh-add', '-'], socket, key, passphrase)
  const publicKey = join(directory, `${createHash('sha256').update(line).digest('hex').slice(0, 12)}.pub`)
  writeFileSync(publicKey, line, { mode: 0o600 })
  return { socket, publicKey }
}

/** Asks an agent that holds nothing else: one with several keys does not tell which was added last. */
async function publicKeyOf(key: string, passphrase: string): Promise<string> {
  const directory = makeScratch()
  const socket = join(directory, 'agent')
  try {
    return await feed(['ssh-agent', '-a', socket, '/bin/sh', '-c', LISTER], socket, key, passphrase)
  } finally {
    removeScratch(directory)
  }
}

/** Runs a command that gives its input to ssh-add, and returns its output. */
async function feed(argv: string[], socket: string, key: string, passphrase: string): Promise<string> {
  const askpass = await Askpass.listen({ text: passphrase, prompt: 'passphrase' })
  const place = { env: { ...childEnvironment(), ...askpass.environment, SSH_AUTH_SOCK: socket } }
  const { code, stdout, stderr } = await capture(argv, place, { input: `${key}\n` }).finally(() =>
    askpass.close(),
  )
  if (code === 0) return stdout
  if (!askpass.wasGiven) throw new Error(`it is not a private key that ssh can use: ${stderr.trim()}`)
  throw new Error(passphrase ? 'the passphrase is wrong' : 'it has a passphrase; set sshkey_passphrase_file')
}
