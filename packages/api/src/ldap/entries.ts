import { AndFilter, type Entry, EqualityFilter, type Filter, OrFilter } from 'ldapts'

/** A server spells an attribute's name as its schema does, however it was asked for. */
function valuesOf(entry: Entry, attribute: string): (string | Buffer)[] {
  return Object.entries(entry).flatMap(([name, values]) =>
    name.toLowerCase() === attribute.toLowerCase() ? [values].flat() : [],
  )
}

export const textsOf = (entry: Entry, attribute: string) => valuesOf(entry, attribute).map(String)

export const bytesOf = (entry: Entry, attribute: string) =>
  valuesOf(entry, attribute).find((value) => Buffer.isBuffer(value))

/** Filters are built, and never parsed from text, so that no sign in a value means anything. */
export const equal = (attribute: string, value: string | Buffer) => new EqualityFilter({ attribute, value })
export const anyOf = (filters: Filter[]) => new OrFilter({ filters })
export const allOf = (filters: Filter[]) => new AndFilter({ filters })
