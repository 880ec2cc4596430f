import type { Block } from '@exed/log'

export const includes = (text: string | undefined, sought: string) =>
  text?.toLowerCase().includes(sought.toLowerCase()) === true

/**
 * The blocks that have the text, under their headings, and how many of their lines do. A step that has it
 * in its name comes whole.
 */
export function search(blocks: Block[], sought: string): { found: Block[]; lines: number } {
  const has = (text?: string) => includes(text, sought)
  const found: Block[] = []
  let [headings, isWhole, lines] = [[] as Block[], false, 0]
  for (const block of blocks) {
    const { kind, label, detail, hosts = [], body = [] } = block
    const hits = Number([label, detail, ...hosts].some(has)) + body.filter(({ text }) => has(text)).length
    lines += hits
    if (kind !== 'result') {
      headings = [...headings.filter((other) => kind === 'step' && other.kind === 'play'), block]
      isWhole = hits > 0
    }
    if (isWhole || hits > 0) found.push(...headings.splice(0), ...(kind === 'result' ? [block] : []))
  }
  return { found, lines }
}
