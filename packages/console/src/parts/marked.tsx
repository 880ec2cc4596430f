/** Text, with what is searched for marked. */
export function Marked({ text, sought }: { text: string; sought?: string }) {
  if (!sought) return text
  const pieces = text.split(new RegExp(`(${sought.replace(/[^\w\s]/g, '\\$&')})`, 'i'), 200)
  const rest = text.slice(pieces.join('').length)
  return [...pieces.map((piece, index) => (index % 2 ? <mark key={index}>{piece}</mark> : piece)), rest]
}
