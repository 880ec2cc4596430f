import { useEffect, useState } from 'preact/hooks'
import { keepPlaces } from './place.js'

export type Query = Record<string, string | undefined>

export interface Route {
  /** "#/jobs/42?host=a" has the view "jobs" and the id "42". */
  view: string
  id?: string
  query: Query
}

function decoded(text?: string): string | undefined {
  try {
    return text && decodeURIComponent(text)
  } catch {
    return text
  }
}

function read(): Route {
  const [, view, id, search] = /^#?\/?([^/?]*)(?:\/([^?]*))?(?:\?([^]*))?/.exec(location.hash)!
  return { view: view || 'jobs', id: decoded(id), query: Object.fromEntries(new URLSearchParams(search)) }
}

/** It stays in the present project, unless `query` names one. */
export function link(path: string, query: Query = {}): string {
  const pairs = Object.entries({ project: read().query.project, ...query })
  const search = new URLSearchParams(
    pairs.filter((pair): pair is [string, string] => Boolean(pair[1])),
  ).toString()
  return `#/${path}${search && `?${search}`}`
}

export const hostLink = (host: string, query?: Query) => link(`hosts/${encodeURIComponent(host)}`, query)

/** The present address, with some changes. */
export function here(changes: Query): string {
  const { view, id, query } = read()
  return link(id ? `${view}/${encodeURIComponent(id)}` : view, { ...query, ...changes })
}

/** Keeps a view's state in its address, without an entry in the history for each change. */
export function setQuery(changes: Query): void {
  location.replace(here(changes))
  // The browser's own event comes a moment later, which would make a field's caret jump.
  dispatchEvent(new Event('hashchange'))
}

export function useRoute(): Route {
  const [route, setRoute] = useState(read)
  useEffect(() => {
    const update = () => setRoute(read())
    addEventListener('hashchange', update)
    const stopKeeping = keepPlaces()
    update()
    return () => {
      removeEventListener('hashchange', update)
      stopKeeping()
    }
  }, [])
  return route
}
