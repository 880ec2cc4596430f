// Keeps what a tool says small enough for a model's context.

/** About 6,000 tokens in all. The end has the failures and the recap, and so gets more. */
const [HEAD, TAIL] = [8000, 16_000]
const LONGEST_LINE = 1000

async function* linesOf(pieces: AsyncIterable<string> | string[]): AsyncGenerator<string> {
  let partial = ''
  for await (const piece of pieces) {
    const lines = (partial + piece).split('\n')
    partial = lines.pop()!.slice(0, LONGEST_LINE + 1)
    yield* lines
  }
  if (partial) yield partial
}

/** The start and the end of a text. `advice` says how to get at what lies between. */
export async function bounded(pieces: AsyncIterable<string> | string[], advice: string): Promise<string> {
  const tail: string[] = []
  let [head, size, dropped] = ['', 0, 0]
  for await (const whole of linesOf(pieces)) {
    const line = `${whole.length > LONGEST_LINE ? `${whole.slice(0, LONGEST_LINE).replace(/\p{Cs}$/u, '')}…` : whole}\n`
    if (tail.length === 0 && head.length + line.length <= HEAD) {
      head += line
      continue
    }
    tail.push(line)
    for (size += line.length; size > TAIL; dropped++) size -= tail.shift()!.length
  }
  return `${head}${dropped > 0 ? `[${dropped} lines are left out here; ${advice}]\n` : ''}${tail.join('')}`
}

/** Breaks a list with commas in it into lines. */
export const wrapped = (list: string) => list.replace(/(.{200,}?),\s?/g, '$1,\n')
