// As much of Jinja as injectors commonly use. What needs more is left for a person to write out.
import { toFill } from '../estate.js'
import type { Fields } from '../export/schema.js'

const CHOICE =
  /\{%\s*if\s+(\w+)\s*%\}((?:(?!\{%)[^])*)(?:\{%\s*else\s*%\}((?:(?!\{%)[^])*))?\{%\s*endif\s*%\}/g
const VALUE = /\{\{\s*(\w+)\s*(?:\|\s*default\(\s*(?:'([^'\\]*)'|"([^"\\]*)")\s*\)\s*)?\}\}/g

const asPython = (value: unknown) => (value === true ? 'True' : value === false ? 'False' : (value as string))

export function render(template: string, values: Fields): string {
  const valueOf = (name: string) => (Object.hasOwn(values, name) ? values[name] : undefined)
  // Jinja drops the last line end.
  const chosen = template
    .replace(/\n$/, '')
    .replace(CHOICE, (_, name: string, then: string, otherwise = '') =>
      valueOf(name) ? then : (otherwise as string),
    )
  if (/\{[{%#]/.test(chosen.replace(VALUE, ''))) return toFill(`what AWX made of ${template}`)
  return chosen.replace(
    VALUE,
    (_, name: string, single?: string, double?: string) => asPython(valueOf(name)) ?? single ?? double ?? '',
  )
}

/** The key of the file whose path the template stands for. */
export function fileNamedBy(template: string): string | undefined {
  const match = /^\{\{\s*(?:tower|awx)\.filename(\.\w+)?\s*\}\}$/.exec(template)
  return match ? `template${match[1] ?? ''}` : undefined
}
