import { type Query, setQuery } from '../route.js'

interface FilterProps {
  label: string
  name: string
  query: Query
  choices?: readonly string[]
  placeholder?: string
}

/** A control whose value lives in the address. */
export function Filter({ label, name, query, choices, placeholder }: FilterProps) {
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
        <input type="search" value={text} placeholder={placeholder} spellcheck={false} onInput={change} />
      )}
    </label>
  )
}

export function Pager({ query, next }: { query: Query; next?: string }) {
  return (
    <div class="actions">
      {query.cursor && (
        <button type="button" onClick={() => setQuery({ cursor: undefined })}>
          Newest
        </button>
      )}
      {next && (
        <button type="button" onClick={() => setQuery({ cursor: next })}>
          Older
        </button>
      )}
    </div>
  )
}
