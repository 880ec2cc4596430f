import { useEffect, useState } from 'preact/hooks'

export type Query = Record<string, string | undefined>

export interface Route {
  /** "#/jobs/42?host=a" has the view "jobs" and the id "42". */
  view: string
  id?: string
  query: Query
}

function read(): Route {
  const [path = '', search] = location.hash.replace(/^#\/?/, '').split('?')
  const [view, id] = path.split('/')
  return { view: view || 'jobs', id, query: Object.fromEntries(new URLSearchParams(search)) }
}

export function link(path: string, query: Query = {}): string {
  const search = new URLSearchParams(
    Object.entries(query).filter((pair): pair is [string, string] => Boolean(pair[1])),
  ).toString()
  return `#/${path}${search && `?${search}`}`
}

/** Keeps a view's state in its address, without an entry in the history for each change. */
export function setQuery(changes: Query): void {
  const { view, id, query } = read()
  location.replace(link(id ? `${view}/${id}` : view, { ...query, ...changes }))
}

export function useRoute(): Route {
  const [route, setRoute] = useState(read)
  useEffect(() => {
    const update = () => setRoute(read())
    addEventListener('hashchange', update)
    update()
    return () => removeEventListener('hashchange', update)
  }, [])
  return route
}
