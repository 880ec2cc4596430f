import { useLoad } from '../load.js'
import type { Query } from '../route.js'
import { useSession } from '../session.js'
import type { Board, Row } from './board.js'

/** The hosts that the address confines a job's views to. */
export interface Chosen {
  rows: Row[]
  /** These two are absent if it is all of them. */
  shows?: (host: string) => boolean
  pattern?: string
  /** Changes whenever they do. */
  key: string
}

export function useChosen(board: Board, all: Row[], { hosts: typed = '', state }: Query): Chosen {
  const { client } = useSession()
  const pattern = typed.trim()
  const names = pattern.split(',')
  const areNames = names.every((name) => board.row(name))
  // The inventory knows the groups.
  const matched = useLoad(
    async () => (pattern && !areNames ? client.hosts(pattern) : []),
    [pattern, areNames],
    { afterMs: 200 },
  )
  if (!pattern && !state) return { rows: all, key: '' }
  const known = new Set(areNames ? names : matched.data)
  const isMeant = (host: string) => (known.size > 0 ? known.has(host) : host.includes(pattern))
  const rows = all.filter((row) => isMeant(row.host) && (!state || board.stateOf(row) === state))
  const hosts = new Set(rows.map(({ host }) => host))
  const list = [...hosts].join(',')
  return { rows, shows: (host) => hosts.has(host), pattern: list, key: `only ${list}` }
}
