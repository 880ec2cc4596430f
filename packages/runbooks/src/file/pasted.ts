// Characters that come with pasting look like YAML's own, but are text to it.
import { invisibleIn, pastedIn } from '@exed/core'

/** Those that stand where they can only have been meant as syntax: as indentation, or after a ":" or a "-". */
const inSyntax = (line: string) => invisibleIn(line) ?? pastedIn(/^[\s-]*(?:[\w-]+:\s*)?\S?/.exec(line)![0])

/** Adds to an error the character that probably caused it, which may be on another line than the error is. */
export function withPastedNamed(error: string, text: string): string {
  const lines = text.split('\n').map((line) => (line.trimStart().startsWith('#') ? '' : line))
  if (text.trimStart().startsWith('```'))
    return `${error} (the file begins with the \`\`\` of a Markdown block)`
  const own = pastedIn(lines[Number(/^line (\d+)/.exec(error)?.[1]) - 1] ?? '')
  if (own) return `${error} (that line has ${own})`
  const other = lines.findIndex(inSyntax)
  return other < 0 ? error : `${error} (line ${other + 1} has ${inSyntax(lines[other]!)})`
}
