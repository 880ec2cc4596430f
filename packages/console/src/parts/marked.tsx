const LONGEST_LEAD = 2000

/** Text, with what is searched for marked. */
export function Marked({ text, sought }: { text: string; sought?: string }) {
  if (!sought) return text
  const pieces = text.split(new RegExp(`(${sought.replace(/[^\w\s]/g, '\\$&')})`, 'i'), 200)
  const rest = text.slice(pieces.join('').length)
  // In a line of a megabyte, the mark would be many screens down.
  if (pieces.length > 1 && pieces[0]!.length > LONGEST_LEAD)
    pieces[0] = `…${pieces[0]!.slice(-LONGEST_LEAD / 10)}`
  return [...pieces.map((piece, index) => (index % 2 ? <mark key={index}>{piece}</mark> : piece)), rest]
}
