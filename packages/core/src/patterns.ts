/** What a playbook may name although no inventory lists it: the machine on which Ansible runs. */
export const CONTROLLER = 'localhost'

// Two colons in a row, or seven in all.
const IPV6 = /^\[?([\da-f:.]*::[\da-f:.]*|([\da-f]{1,4}:){7}[\da-f]{1,4})(\]:\d+)?$/i

const LONGEST_IPV6 = 60

/** One that is never closed only divides, and to seek the end of each would take ever longer. */
function withoutOpenBrackets(pattern: string): string {
  const end = pattern.lastIndexOf(']') + 1
  return pattern.slice(0, end) + pattern.slice(end).replaceAll('[', ' ')
}

/** The parts of a pattern as Ansible splits it: at commas if it has any, else at colons and blanks. */
export function patternParts(pattern: string): string[] {
  const parts = pattern.includes(',')
    ? pattern.split(',')
    : (pattern.length <= LONGEST_IPV6 && IPV6.test(pattern)) || /^[\w.-]+:\d+$/.test(pattern)
      ? [pattern]
      : (withoutOpenBrackets(pattern).match(/(?:[^\s:[\]]|\[[^\]]*\])+/g) ?? [])
  return parts.map((part) => part.trim()).filter(Boolean)
}

/** Whether these patterns, taken together, select the controller by name. It is in no group. */
export function namesController(patterns: readonly string[]): boolean {
  const parts = patterns.flatMap(patternParts)
  const excludes = (part: string) =>
    part === `!${CONTROLLER}` || (part[0] === '&' && part !== `&${CONTROLLER}`)
  return parts.includes(CONTROLLER) && !parts.some(excludes)
}
