import { Status } from '@exed/client/format'

/** A mistake in the command line, or in a file that it names. */
export class UsageError extends Error {
  override readonly name = 'UsageError'
}

export const EXIT = { failed: 2, interrupted: 130 }

// Control characters, and those that reorder text.
const UNSAFE = /[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu

/** Whatever a host or a server said, in a form that cannot drive the terminal. */
export function inert(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

export function warn(text: string): void {
  console.error(`exed: warning: ${inert(text)}`)
}

export function printJson(value: unknown): void {
  console.log(inert(JSON.stringify(value, null, 2)))
}

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 }
export type Style = keyof typeof CODES

const { NO_COLOR, FORCE_COLOR, TERM } = process.env
const coloured = () =>
  !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY && TERM !== 'dumb')

/** Also makes the text inert, so that nothing need be printed raw. */
export function paint(text: string, style?: Style): string {
  return style && coloured() ? `\x1b[${CODES[style]}m${inert(text)}\x1b[0m` : inert(text)
}

export const STATUS_STYLE: Record<Status, Style> = {
  [Status.announce]: 'dim',
  [Status.ok]: 'green',
  [Status.skipped]: 'cyan',
  [Status.failed]: 'red',
  [Status.unreachable]: 'magenta',
  [Status.changed]: 'yellow',
}

/** A last line on the terminal that is rewritten in place. It is nothing where stderr is not a terminal. */
export class Progress {
  private shown = false
  paused = false

  show(text: string): void {
    if (!process.stderr.isTTY || TERM === 'dumb' || this.paused) return
    process.stderr.write(
      `\r\x1b[K${paint(
        inert(text)
          .replace(/\s/g, ' ')
          .slice(0, (process.stderr.columns || 80) - 1),
        'dim',
      )}`,
    )
    this.shown = true
  }

  clear(): void {
    if (this.shown) process.stderr.write('\r\x1b[K')
    this.shown = false
  }
}
