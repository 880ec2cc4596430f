// Text from a branch or a host, in forms in which Markdown gives it no meaning.
import { inert } from '@exed/log/text'

const LONGEST_SPAN = 300

const fenceFor = (text: string, least: number) =>
  '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map(({ length }) => length + 1)))

export function span(given: string): string {
  const whole = inert(given).replace(/\s+/g, ' ').trim()
  const text = whole.length > LONGEST_SPAN ? `${whole.slice(0, LONGEST_SPAN)}…` : whole || '""'
  const fence = fenceFor(text, 1)
  return fence.length > 1 ? `${fence} ${text} ${fence}` : fence + text + fence
}

export function block(lines: string[], language = 'text'): string {
  // GitLab takes a line that starts with a slash for a command, and has a notion of its own of where a block ends.
  const text = inert(lines.join('\n')).replace(/^(?=[/`~>])/gm, ' ')
  const fence = fenceFor(text, 3)
  return `${fence}${language}\n${text}\n${fence}`
}
