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

const PASTED: [RegExp, string][] = [
  [/\uFEFF/, 'a byte-order mark'],
  [/[\u200B\u2060]/, 'a zero-width space'],
  [/\u00AD/, 'a soft hyphen'],
  [/[\u200E\u200F\u202A-\u202E\u2066-\u2069]/, 'an invisible mark of direction'],
  [/[\u00A0\u2007\u202F]/, 'a no-break space'],
  [/[\u2000-\u200A\u205F\u3000]/, 'a typographic space'],
  [/[\u2018-\u201F]/, 'a curly quote'],
  [/[\u2010-\u2015\u2212]/, 'a typographic dash'],
]
/** So many of those are never meant. The others may be. */
const INVISIBLE = 4

function firstOf(kinds: typeof PASTED, text: string): string | undefined {
  for (const [pattern, kind] of kinds) {
    const code = pattern.exec(text)?.[0].charCodeAt(0)
    if (code) return `${kind} (U+${code.toString(16).toUpperCase().padStart(4, '0')})`
  }
  return undefined
}

/** Names a character that web pages, chats and word processors put into text, and that passes for a plain one or for none. */
export const pastedIn = (text: string) => firstOf(PASTED, text)

/** The same, of those that cannot be seen at all. */
export const invisibleIn = (text: string) => firstOf(PASTED.slice(0, INVISIBLE), text)
