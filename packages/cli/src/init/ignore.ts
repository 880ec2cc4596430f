import { appendFileSync, existsSync, readFileSync } from 'node:fs'
import { relative } from 'node:path'
import { isIgnored } from '@exed/git'

/** Adds to the .gitignore here those of the paths that git would offer for a commit. Returns its new lines. */
export async function keepOutOfGit(paths: string[]): Promise<string[]> {
  const text = existsSync('.gitignore') ? readFileSync('.gitignore', 'utf8') : ''
  const inside = paths.map((path) => relative('.', path)).filter((path) => path && !path.startsWith('..'))
  const lines: string[] = []
  for (const path of inside.filter((one) => !inside.some((other) => one.startsWith(`${other}/`)))) {
    const line = `/${path.replace(/[*?[\\ ]/g, '\\$&')}`
    if (!text.split(/\r?\n/).includes(line) && !(await isIgnored('.', path))) lines.push(line)
  }
  const end = text.includes('\r\n') ? '\r\n' : '\n'
  const before = text === '' ? [] : text.endsWith('\n') ? [''] : ['', '']
  if (lines.length > 0)
    appendFileSync('.gitignore', [...before, "# EXEd's tokens, keys and data", ...lines, ''].join(end))
  return lines
}
