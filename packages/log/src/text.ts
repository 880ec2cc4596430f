// Writes blocks for a terminal or a file.
import { foldHosts } from '@exed/client/format'
import type { Block, Tone } from './block.js'

// Control characters, and those that reorder text.
const UNSAFE = /[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu

const CODES: Record<Tone, number> = {
  strong: 1,
  dim: 2,
  failed: 31,
  removed: 31,
  ok: 32,
  added: 32,
  changed: 33,
  unreachable: 35,
  warning: 35,
  skipped: 36,
  hunk: 36,
}

/** Whatever a host or a server said, in a form that cannot drive a terminal. */
export function inert(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** Also makes the text inert, so that nothing need be printed raw. */
export function paint(text: string, tone?: Tone): string {
  return tone ? `\x1b[${CODES[tone]}m${inert(text)}\x1b[0m` : inert(text)
}

/** Only headings and remarks start at the margin, and no text of a host's can pose as one. */
export class TextWriter {
  private begun = false
  private nested = false

  constructor(private readonly coloured: boolean) {}

  write(blocks: Block[]): string {
    return blocks.map((block) => this.block(block)).join('')
  }

  private block({ kind, hosts, width = 0, label, tone, detail, body = [] }: Block): string {
    const span = (text: string, own?: Tone) =>
      paint(text.replaceAll('\n', ' '), this.coloured ? own : undefined)
    const gap = this.begun && (kind === 'play' || kind === 'remark') ? '\n' : ''
    this.begun = true
    if (kind !== 'result') this.nested = kind !== 'remark'
    const head = [
      hosts && span(foldHosts(hosts).padEnd(width), this.nested ? undefined : 'strong'),
      label && span(label, tone),
      detail && span(detail),
    ]
    const indent = kind === 'result' && this.nested ? '  ' : ''
    const rest = body.map((line) => (line.text ? `    ${span(line.text, line.tone)}\n` : '\n'))
    return gap + (hosts || label ? `${indent}${head.filter(Boolean).join('  ')}\n` : '') + rest.join('')
  }
}
