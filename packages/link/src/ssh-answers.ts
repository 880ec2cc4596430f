// Asking ssh about its config costs a third as much as a login. So an answer is kept, and serves all hosts if it can.
import { createHash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import type { Place } from '@exed/core/launcher'
import { capture } from '@exed/core/programs'

const QUERY_TIMEOUT_MS = 10_000
/** For a file that appears where no other was read. */
const LIFE_MS = 600_000
const MOST_KEPT = 10_000
const MOST_FILES = 50

const WANTED = 'serveraliveinterval|serveralivecountmax|logverbose|controlpath'
/** In Debian's ssh, three more set the interval. */
const SETS_WANTED = new RegExp(`^[^#\\n]*(${WANTED}|batchmode|protocolkeepalives|setuptimeout)`, 'im')
/** What these give may change though no file does. */
const IS_DYNAMIC = /^\s*(match\b.*\b(exec|localnetwork)|include\b.*[%$]|canonicalize)/im
const PLAIN_CONTROL_PATH = /^ControlPath=("?)(\/[^%$"\\\s]*)\1$/

export type Listing = Record<string, string | undefined>

interface Answer {
  listing: Listing
  isForAllHosts: boolean
  stillHolds(): boolean
}

const kept = new Map<string, Promise<Answer>>()

/** What the options and the config files come to for a host. Empty if ssh does not say. */
export async function listingOf(argv: string[], place: Place): Promise<Listing> {
  const [options, host] = [argv.slice(0, -1), argv.at(-1)!]
  // Ansible gives each host a path of its own, and all other options are often the same.
  const at = options.findIndex((word, index) => options[index - 1] === '-o' && PLAIN_CONTROL_PATH.test(word))
  const common = at < 0 ? options : options.toSpliced(at - 1, 2)
  const general = await remembered([common, place], () => ask(common, host, place))
  if (general.isForAllHosts)
    return { ...general.listing, controlpath: PLAIN_CONTROL_PATH.exec(options[at] ?? '')?.[2] }
  return (await remembered([options, host, place], () => ask(options, host, place))).listing
}

async function remembered(question: unknown[], query: () => Promise<Answer>): Promise<Answer> {
  // The place has the environment, and so a job's credentials.
  const key = createHash('sha256').update(JSON.stringify(question)).digest('hex')
  const last = kept.get(key)
  if (last && (await last).stillHolds()) return last
  if (kept.size >= MOST_KEPT) kept.clear()
  // Another caller may have asked again meanwhile.
  if (kept.get(key) === last || !kept.has(key)) kept.set(key, query())
  return kept.get(key)!
}

async function ask([program, ...options]: string[], host: string, place: Place): Promise<Answer> {
  const asked = Date.now()
  const query = capture([program!, '-G', '-v', ...options, '--', host], place, {
    timeoutMs: QUERY_TIMEOUT_MS,
  })
  const { code, stdout, stderr } = await query.catch(() => ({ code: null, stdout: '', stderr: '' }))
  const lines = [...stdout.matchAll(new RegExp(`^(${WANTED}) (.*)$`, 'gm'))]
  const listing: Listing = Object.fromEntries(lines.map(([, name, value]) => [name, value]))

  const read = stderr.matchAll(/^debug1: Reading configuration data (.*?)\r?$/gm)
  const files = [...read].map(([, file]) => resolve(place.cwd ?? '', file!))
  const text = place.sandbox ? await textWithin(place, files) : textOf(files)
  const isLasting = code === 0 && text !== undefined && !IS_DYNAMIC.test(text)
  const basis = [
    ...files,
    join(homedir(), '.ssh/config'),
    ...files.map(dirname).filter((path) => /\bssh|\.d$/.test(path)),
  ]
  const version = versionOf(basis)
  return {
    listing,
    isForAllHosts: isLasting && !listing.controlpath && !SETS_WANTED.test(text),
    stillHolds: () => isLasting && Date.now() - asked < LIFE_MS && versionOf(basis) === version,
  }
}

/** Undefined if there are none, as when the program is not OpenSSH. */
function textOf(files: string[]): string | undefined {
  try {
    const arePlain = files.length > 0 && files.every((file) => statSync(file).isFile())
    return arePlain ? files.map((file) => readFileSync(file, 'utf8')).join('\n') : undefined
  } catch {
    return undefined
  }
}

/** The names come from a program of the project's choosing, so EXEd does not open them itself. */
async function textWithin(place: Place, files: string[]): Promise<string | undefined> {
  if (files.length === 0) return undefined
  const reading = capture(['head', '-q', '-c', '1000000', '--', ...files.slice(0, MOST_FILES)], place, {
    timeoutMs: QUERY_TIMEOUT_MS,
  })
  const { code, stdout } = await reading.catch(() => ({ code: null, stdout: '' }))
  return code === 0 && files.length <= MOST_FILES ? stdout : undefined
}

function versionOf(paths: string[]): string {
  const versions = paths.map((path) => {
    try {
      const { ino, size, ctimeMs } = statSync(path)
      return [ino, size, ctimeMs]
    } catch {
      return []
    }
  })
  return versions.join(' ')
}
