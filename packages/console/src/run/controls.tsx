// The controls that a browser does not have.
import { itemsIn, plural } from '@exed/client/format'
import { useState } from 'preact/hooks'

interface SecretProps {
  /** Whether it is YAML or JSON, in which Enter begins a line. */
  isData: boolean
  value: string
}

/** A password field would join the lines of a key that is pasted into it. */
export function SecretBox({ isData, ...common }: SecretProps) {
  const [isShown, setShown] = useState(false)
  const lines = common.value.split('\n').length
  // Enter after a password must not become a part of it.
  function onKeyDown(event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }): void {
    if (event.key === 'Enter' && !event.shiftKey && !isData && lines === 1) event.preventDefault()
  }
  return (
    <div class="secret">
      <textarea
        {...common}
        class={isShown ? undefined : 'masked'}
        rows={Math.min(8, Math.max(isData ? 2 : 1, lines))}
        spellcheck={false}
        autocomplete="off"
        autocapitalize="off"
        autocorrect="off"
        placeholder={isData ? 'name: value   (YAML or JSON)' : undefined}
        onKeyDown={onKeyDown}
      />
      <button type="button" onClick={() => setShown(!isShown)}>
        {isShown ? 'Hide' : 'Show'}
      </button>
      {lines > 1 && !isData && <small>{plural(common.value.trimEnd().split('\n').length, 'line')}</small>}
    </div>
  )
}

interface TicksProps {
  choices: string[]
  text: string
  onText: (text: string) => void
}

/** The items that a list may have. Ticking one writes it into the list's text. */
export function Ticks({ choices, text, onText }: TicksProps) {
  const chosen = new Set(itemsIn(text))
  function toggle(choice: string): void {
    if (!chosen.delete(choice)) chosen.add(choice)
    onText([...chosen].join(', '))
  }
  return (
    <div class="ticks">
      {choices.map((choice) => (
        <label key={choice} class="check">
          <input type="checkbox" checked={chosen.has(choice)} onChange={() => toggle(choice)} /> {choice}
        </label>
      ))}
    </div>
  )
}
