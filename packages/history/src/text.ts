// PostgreSQL's text holds neither NUL nor half a surrogate pair. So what is kept whole is JSON or bytes,
// and the columns that are only searched or shown have U+FFFD in their place.
import { folded } from '@exed/store'

const UNSTORABLE = /[\0\p{Surrogate}]/gu
/** The index finds pieces, each of which is then read whole. Small ones give fewer false finds. */
const PIECE = 8000
/** More than the longest text that can be sought, also when that has grown in lower case. */
const OVERLAP = 600
/** Of a name that is indexed, since an index's entries are bounded. */
const LONGEST_NAME = 600
const MOST_REMEMBERED = 2 ** 24

export const storable = (text: string) => text.replace(UNSTORABLE, '\ufffd')
export const storableName = (name: string) => storable(name.slice(0, LONGEST_NAME))
export const searchable = (text: string) => storable(folded(text))

/** A pattern for LIKE, in which all of the text is itself. */
export const containing = (text: string) => `%${searchable(text).replace(/[\\%_]/g, '\\$&')}%`

/** pg_trgm indexes only letters and digits, three at a time. */
export const isIndexed = (text: string) => /[\p{L}\p{N}]{3}/u.test(text)

/** Joins a job's distinct lines into pieces for the index. */
export class Pieces {
  private readonly seen = new Set<string>()
  private remembered = 0
  private open = ''

  constructor(private readonly onPiece: (piece: string) => void) {}

  add(line: string): void {
    if (this.seen.has(line)) return
    if (this.remembered < MOST_REMEMBERED) this.seen.add(line)
    this.remembered += line.length + 50
    if (this.open.length + line.length > PIECE) this.end()
    if (line.length <= PIECE) this.open += `${line}\n`
    else
      for (let from = 0; from + OVERLAP < line.length; from += PIECE - OVERLAP)
        this.onPiece(searchable(line.slice(from, from + PIECE)))
  }

  end(): void {
    if (this.open) this.onPiece(searchable(this.open))
    this.open = ''
  }
}
