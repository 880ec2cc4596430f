import { inert, paint } from '@exed/log/text'

export { inert }

/** A mistake in the command line, or in a file that it names. */
export class UsageError extends Error {
  override readonly name = 'UsageError'
}

export const EXIT = { failed: 2, interrupted: 130 }

export function warn(text: string): void {
  console.error(`exed: warning: ${inert(text)}`)
}

export function printJson(value: unknown): void {
  console.log(inert(JSON.stringify(value, null, 2)))
}

const { NO_COLOR, FORCE_COLOR, TERM } = process.env
export const coloured = () =>
  !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY && TERM !== 'dumb')

/** A last line on the terminal that is rewritten in place. It is nothing where stderr is not a terminal. */
export class Progress {
  private shown = false
  paused = false

  show(text: string): void {
    if (!process.stderr.isTTY || TERM === 'dumb' || this.paused) return
    const line = inert(text)
      .replace(/\s/g, ' ')
      .slice(0, (process.stderr.columns || 80) - 1)
    process.stderr.write(`\r\x1b[K${paint(line, coloured() ? 'dim' : undefined)}`)
    this.shown = true
  }

  clear(): void {
    if (this.shown) process.stderr.write('\r\x1b[K')
    this.shown = false
  }
}
