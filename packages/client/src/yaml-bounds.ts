// Aliases may be used any number of times. What is bounded is the data that they come to.
import { isAlias, isCollection, isNode, isPair, isScalar } from 'yaml'

const DEEPEST = 100
/** In characters, with a few counted for each value beside its text. */
const MOST_FROM_ALIASES = 4 * 2 ** 20
const PER_VALUE = 8

export const TOO_DEEP = `it is nested more than ${DEEPEST} levels deep`

interface Extent {
  size: number
  levels: number
}

export function assertBounded(top: unknown, refuse: (offset: number, why: string) => Error): void {
  /** An anchor's extent is undefined until its end. */
  const anchors = new Map<string, { extent?: Extent }>()
  let fromAliases = 0

  function extentOf(node: unknown, depth: number): Extent {
    if (!isNode(node)) return { size: 0, levels: 0 }
    const here = (why: string) => refuse(node.range?.[0] ?? 0, why)
    if (depth > DEEPEST) throw here(TOO_DEEP)
    if (isAlias(node)) {
      const anchor = anchors.get(node.source)
      if (!anchor) throw here(`there is no anchor &${node.source} before *${node.source}`)
      if (!anchor.extent) throw here(`*${node.source} stands within its own anchor, and so has no end`)
      if (depth + anchor.extent.levels > DEEPEST) throw here(TOO_DEEP)
      fromAliases += anchor.extent.size
      if (fromAliases > MOST_FROM_ALIASES) throw here('written out, its aliases come to more than 4 MiB')
      return anchor.extent
    }
    const own: { extent?: Extent } = {}
    if (node.anchor) anchors.set(node.anchor, own)
    const extent = { size: PER_VALUE + (isScalar(node) ? (node.source?.length ?? 0) : 0), levels: 0 }
    for (const item of isCollection(node) ? node.items : []) {
      for (const part of isPair(item) ? [item.key, item.value] : [item]) {
        const { size, levels } = extentOf(part, depth + 1)
        extent.size += size
        extent.levels = Math.max(extent.levels, levels + 1)
      }
    }
    return (own.extent = extent)
  }

  extentOf(top, 0)
}
