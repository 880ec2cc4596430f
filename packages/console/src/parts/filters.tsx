import { here, type Query, setQuery } from '../route.js'

interface FilterProps {
  label: string
  name: string
  query: Query
  choices?: readonly string[]
  placeholder?: string
  type?: 'search' | 'date'
}

/** A control whose value lives in the address. */
export function Filter({ label, name, query, choices, placeholder, type = 'search' }: FilterProps) {
  const text = query[name] ?? ''
  const change = ({ currentTarget: { value } }: { currentTarget: { value: string } }) =>
    setQuery({ [name]: value, cursor: undefined })
  return (
    <label class="filter">
      <span>{label}</span>
      {choices ? (
        <select value={text} onChange={change}>
          <option value="">any</option>
          {choices.map((choice) => (
            <option key={choice} value={choice}>
              {choice.replace('_', ' ')}
            </option>
          ))}
        </select>
      ) : (
        <input
          type={type as never}
          value={text}
          placeholder={placeholder}
          spellcheck={false}
          onInput={change}
        />
      )}
    </label>
  )
}

export function Pager({ query, next }: { query: Query; next?: string }) {
  return (
    <div class="actions">
      {query.cursor && (
        <button type="button" onClick={() => location.assign(here({ cursor: undefined }))}>
          Newest
        </button>
      )}
      {next && (
        <button type="button" onClick={() => location.assign(here({ cursor: next }))}>
          Older
        </button>
      )}
    </div>
  )
}

/** For a list that the server had to cut short. */
export function Incomplete({ why }: { why?: string }) {
  return why ? (
    <p class="notice" role="status">
      There may be older ones: {why}.
    </p>
  ) : null
}

export function DateFilters({ query }: { query: Query }) {
  return (
    <>
      <Filter label="From" name="from" query={query} type="date" />
      <Filter label="To" name="to" query={query} type="date" />
    </>
  )
}

/** Those days as the API takes them: whole, and by the reader's clock. */
export function timesOf({ from, to }: Query): { since?: string; until?: string } {
  const timeOf = (day: string | undefined, time: string) => {
    const date = new Date(`${day}T${time}`)
    // A year that is being typed is still in the distant past.
    return date.getTime() > 0 && date.getFullYear() < 10_000 ? date.toISOString() : undefined
  }
  return { since: timeOf(from, '00:00'), until: timeOf(to, '23:59:59.999') }
}

/** An exact name that a link has set, beside the fields for parts of names. */
export function ExactHost({ query: { host } }: { query: Query }) {
  if (!host) return null
  return (
    <span>
      Only on <b>{host}</b>. <a href={here({ host: undefined, cursor: undefined })}>All hosts</a>
    </span>
  )
}
