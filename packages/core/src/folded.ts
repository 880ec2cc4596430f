// Lists of hosts are printed folded, as db[1-3]. Ansible reads that as a subscript: db's second to fourth hosts.
import { ExedError } from './errors.js'

const NUMBERS = /^\d{1,9}(-\d{1,9})?$/
const MOST_SPELT_OUT = 30

/** Throws if the pattern has such a list in it, unless that selects just the hosts that it stands for. */
export function refuseFolded(pattern: string, field: string): void {
  // Commas divide a pattern, but not those between brackets.
  for (const [term] of pattern.matchAll(/(?:[^\s,:[\]]+|\[[^[\]]*\])+/g)) {
    // Nothing that is printed has a wildcard, or is a regular expression.
    if (/[~*?]/.test(term)) continue
    const [, sign = '', before = '', list = '', after = ''] =
      /^([!&]?)([^[]*)\[([\d,-]+)\]([^[]*)$/.exec(term) ?? []
    const ranges = list.split(',')
    if (!/[,-]/.test(list) || !ranges.every((range) => NUMBERS.test(range))) continue
    // Within a name, [1-3] is a wildcard for one of those digits.
    if (after && /^\d-\d$/.test(list)) continue
    const names = spelt(ranges).map((digits) => (digits ? sign + before + digits + after : '…'))
    const inFull = names.includes('…') ? ' in full, or a group or a wildcard' : ''
    const hint = sign === '&' ? 'a group or a wildcard' : names.join(',') + inFull
    throw new ExedError(
      'bad_parameter',
      `${field} has "${term.slice(0, 200)}", which is short for a list of hosts but as a pattern means others; write ${hint}`,
    )
  }
}

/** The numbers of the ranges. An empty one stands for those that are too many to write. */
function spelt(ranges: string[]): string[] {
  const numbers: string[] = []
  for (const [first = '', last = first] of ranges.map((range) => range.split('-'))) {
    for (let number = Number(first); number <= Math.max(Number(first), Number(last)); number++) {
      if (numbers.length === MOST_SPELT_OUT)
        return [...numbers.slice(0, 3), '', ranges.at(-1)!.split('-').at(-1)!]
      numbers.push(String(number).padStart(first.length, '0'))
    }
  }
  return numbers
}
