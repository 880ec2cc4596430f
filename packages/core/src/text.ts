/**
 * Decodes a file or body as editors save it: UTF-8, or UTF-16 with or without a byte-order mark.
 * Throws rather than guess at a legacy code page.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = sniffEncoding(bytes)
  if (encoding === 'utf-32') throw new Error('it is UTF-32; save it as UTF-8')
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const readable = new TextDecoder(encoding).decode(bytes).split('\uFFFD')[0] ?? ''
    const line = readable.split('\n').length
    throw new Error(`line ${line} is not valid ${encoding.toUpperCase()}; save it as UTF-8`)
  }
}

export function sniffEncoding([a, b, c, d]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return 'utf-32'
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le'
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be'
  return 'utf-8'
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

export const capitalised = (word: string) => word.charAt(0).toUpperCase() + word.slice(1)
