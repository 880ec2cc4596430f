import { ExedError } from '@exed/core'
import type { Place } from '@exed/core/launcher'
import { capture, QUERY_TIMEOUT_MS } from '@exed/core/programs'
import { errorIn } from '../engine/complaints.js'
import type { Engine } from '../engine/engine.js'
import type { Wire } from '../engine/wire.js'

const MATCH_TIMEOUT_MS = 20_000

export type Groups = Record<string, string[]>

/** One reading of the inventory. */
export interface Reader {
  hosts: string[]
  match(pattern: string): Promise<string[]>
  groups(): Promise<Groups>
  close(): void
}

/** The reader's process has gone, and a new reading is needed. */
export class ReaderLost extends Error {}

interface Answer {
  hosts?: string[]
  groups?: Groups
  error?: string
  unsupported?: string
}

export async function openReader(engine: Engine, inventoryArguments: string[]): Promise<Reader> {
  const argv = ['ansible', '--list-hosts', ...inventoryArguments]
  const wire = await engine.fork()
  if (!wire) return plainReader(argv, engine.installation.place)

  const loading = ask(engine, wire, { kind: 'inventory', argv: [...argv, 'all'] }, QUERY_TIMEOUT_MS)
  const { hosts, error, unsupported } = await loading
  if (hosts) return residentReader(engine, wire, hosts)
  wire.close()
  if (error) throw new Error(errorIn(error))
  // If the command fails too, the fault lies with the inventory and not with the resident process.
  const reader = await plainReader(argv, engine.installation.place)
  engine.fallBack(unsupported ?? 'it cannot read the inventory')
  return reader
}

async function ask(engine: Engine, wire: Wire, question: object, timeout: number): Promise<Answer> {
  let late = false
  const timer = setTimeout(() => {
    late = true
    void engine.end(wire)
    wire.close()
  }, timeout)
  wire.send(question)
  const answer = await wire.receive<Answer>().finally(() => clearTimeout(timer))
  if (answer) return answer
  throw late
    ? new Error(`Ansible gave no answer within ${timeout / 1000} s`)
    : new ReaderLost('its process ended')
}

function residentReader(engine: Engine, wire: Wire, hosts: string[]): Reader {
  let turn: Promise<unknown> = Promise.resolve()
  function inTurn(question: object): Promise<Answer> {
    const asking = turn.then(() => ask(engine, wire, question, MATCH_TIMEOUT_MS))
    turn = asking.catch(() => {})
    return asking
  }
  return {
    hosts,
    async groups() {
      const { groups, error } = await inTurn({})
      if (!groups) throw new Error(error)
      return groups
    },
    async match(pattern) {
      const answer = await inTurn({ pattern })
      return answer.hosts ?? refusePattern(pattern, answer.error ?? '')
    },
    close: () => void turn.then(() => wire.close()),
  }
}

async function plainReader(argv: string[], place: Place): Promise<Reader> {
  const env = { ...place.env, ANSIBLE_HOST_PATTERN_MISMATCH: 'ignore' }
  async function list(args: string[], refuse: (why: string) => string[]): Promise<string[]> {
    const { code, stdout, stderr } = await capture([...argv, ...args], { ...place, env })
    if (code !== 0) return refuse(errorIn(stderr))
    const listing = stdout.slice(stdout.search(/^ {2}hosts \(\d+\):$/m))
    return [...listing.matchAll(/^ {4}(.+)$/gm)].map(([, host]) => host!)
  }
  return {
    hosts: await list(['all'], (why) => {
      throw new Error(why)
    }),
    async match(pattern) {
      const refuse = (why: string) => refusePattern(pattern, why)
      // The command hides a broken regular expression unless it is a limit, where "@" would name a file.
      return list(pattern.includes('@') ? ['--', pattern] : [`--limit=${pattern}`, 'all'], refuse)
    },
    async groups() {
      const { code, stdout, stderr } = await capture(
        ['ansible-inventory', '--graph', ...argv.slice(2)],
        place,
      )
      if (code !== 0) throw new Error(errorIn(stderr))
      return groupsInGraph(stdout)
    },
    close() {},
  }
}

/** Reads lines such as "  |  |--@web:" and "  |  |  |--web1". Unlike --list, this form has no variables in it. */
function groupsInGraph(graph: string): Groups {
  const groups = new Map<string, Set<string>>()
  const ancestors: Set<string>[] = []
  for (const [, bars = '', name = ''] of graph.matchAll(/^((?: {2}\|)*)(?:--)?(.+)$/gm)) {
    ancestors.length = bars.length / 3
    const group = /^@(.*):$/.exec(name)?.[1]
    if (group) ancestors.push(groups.set(group, groups.get(group) ?? new Set()).get(group)!)
    else for (const hosts of ancestors) hosts?.add(name)
  }
  return Object.fromEntries([...groups].map(([group, hosts]) => [group, [...hosts]]))
}

function refusePattern(pattern: string, why: string): string[] {
  if (/subscripted pattern|Could not match supplied host pattern|no hosts to target/.test(why)) return []
  throw new ExedError('bad_parameter', `the pattern ${JSON.stringify(pattern)} is not valid: ${why}`)
}
