import type { Schema } from '@exed/client/format'
import { labelOf } from './labels.js'
import { isFreeForm, type Texts } from './request.js'

interface FieldsProps {
  schema: Schema
  /** Which of its properties to show. */
  names?: string[]
  prefix?: string
  texts: Texts
  /** Known values, by path. */
  suggestions: Record<string, string[] | undefined>
  onText: (path: string, text: string) => void
}

export function Fields(props: FieldsProps) {
  const {
    schema: { properties = {}, required },
    names = Object.keys(properties),
    prefix = '',
  } = props
  return (
    <div class="fields">
      {names.map((name) => {
        const [schema, path] = [properties[name]!, prefix + name]
        // The fields of an optional object are required only once it is used.
        if (!schema.properties)
          return (
            <Field
              key={path}
              {...props}
              {...{ schema, name, path }}
              required={(!prefix || prefix === 'inputs.') && required?.includes(name)}
            />
          )
        return (
          <fieldset key={path}>
            <legend>{prefix ? name : name === 'inputs' ? 'Inputs' : 'Options'}</legend>
            <Fields {...props} schema={schema} names={undefined} prefix={`${path}.`} />
          </fieldset>
        )
      })}
    </div>
  )
}

function Field({
  schema,
  name,
  path,
  required,
  texts,
  suggestions,
  onText,
}: FieldsProps & { name: string; path: string; required?: boolean }) {
  const fallback =
    schema.default === undefined ? undefined : JSON.stringify(schema.default).replaceAll('"', '')
  const label = labelOf(path)
  const id = `field-${path}`
  const common = {
    id,
    required,
    value: texts[path] ?? '',
    'aria-describedby': `${id}-help`,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onText(path, currentTarget.value),
  }
  // Where a choice has both numbers and words for the same things, the words will do.
  const words = schema.enum?.filter((choice) => typeof choice === 'string')
  const choices = schema.type === 'boolean' ? ['yes', 'no'] : words?.length ? words : schema.enum?.map(String)
  const isLong = isFreeForm(schema) || path === 'cmd'

  return (
    <div class={isLong ? 'field wide' : 'field'}>
      <label for={id}>
        {label} {label.toLowerCase().replaceAll(' ', '_') !== name && <code>{name}</code>}
      </label>
      {choices ? (
        <select {...common}>
          <option value="">{required ? 'choose' : (fallback ?? 'default')}</option>
          {choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : isLong ? (
        <textarea
          {...common}
          rows={Math.min(14, Math.max(2, common.value.split('\n').length))}
          spellcheck={false}
          placeholder={isFreeForm(schema) ? 'name: value   (YAML or JSON)' : undefined}
        />
      ) : schema.secret ? (
        <input {...common} type="password" autocomplete="off" />
      ) : (
        <input
          {...common}
          type="text"
          spellcheck={false}
          autocomplete="off"
          placeholder={fallback}
          list={`${id}-known`}
        />
      )}
      <datalist id={`${id}-known`}>
        {suggestions[path]?.map((known) => (
          <option key={known} value={known} />
        ))}
      </datalist>
      <small id={`${id}-help`}>{schema.description}</small>
    </div>
  )
}
