import { choicesOf, choiceText, type Schema } from '@exed/client/format'
import { SecretBox, Ticks } from './controls.js'
import { labelOf } from './labels.js'
import { isFreeForm, textOf, type Texts } from './request.js'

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
            <legend>{prefix ? labelOf(path, schema) : name === 'inputs' ? 'Inputs' : 'Options'}</legend>
            <Fields {...props} schema={schema} names={undefined} prefix={`${path}.`} />
          </fieldset>
        )
      })}
    </div>
  )
}

function optionsOf(schema: Schema, path: string): string[] | undefined {
  if (schema.type === 'boolean') return ['yes', 'no']
  // A service's state has numbers too, for the same things as its words.
  const choices = choicesOf(schema)?.filter((choice) => path !== 'state' || typeof choice === 'string')
  // To the server, null is an input that was left out.
  return (
    choices && [
      ...new Set(choices.filter((choice) => choice !== null).map((choice) => choiceText(choice, choices))),
    ]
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
  const fallback = schema.default === undefined ? undefined : textOf(schema.default, schema)
  const label = labelOf(path, schema)
  const id = `field-${path}`
  const common = {
    id,
    required,
    value: texts[path] ?? '',
    'aria-describedby': `${id}-help`,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onText(path, currentTarget.value),
  }
  const choices = optionsOf(schema, path)
  const items = schema.items && !schema.secret ? optionsOf(schema.items, path) : undefined
  const isLong =
    isFreeForm(schema) ||
    schema.multiline ||
    path === 'cmd' ||
    (!schema.secret && common.value.includes('\n'))

  return (
    <div class={isLong ? 'field wide' : 'field'}>
      <label for={id}>
        {label} {label.toLowerCase().replaceAll(' ', '_') !== name && <code>{name}</code>}
      </label>
      {path === 'become_password' ? (
        <input {...common} type="password" autocomplete="off" />
      ) : schema.secret ? (
        <SecretBox {...common} isData={isFreeForm(schema)} />
      ) : choices ? (
        <select {...common}>
          <option value="">
            {required ? 'choose' : (fallback ?? (schema.optional ? 'none' : 'default'))}
          </option>
          {/* What a link or another form has put here is sent, so it has to show. */}
          {[...new Set([...choices, common.value])].filter(Boolean).map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      ) : isLong ? (
        <textarea
          {...common}
          rows={Math.min(14, Math.max(schema.multiline ? 5 : 2, common.value.split('\n').length))}
          spellcheck={false}
          placeholder={fallback || (isFreeForm(schema) ? 'name: value   (YAML or JSON)' : undefined)}
        />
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
      {items && <Ticks choices={items} text={common.value} onText={(text) => onText(path, text)} />}
      <datalist id={`${id}-known`}>
        {(suggestions[path] ?? schema.examples?.map(String))?.map((known) => (
          <option key={known} value={known} />
        ))}
      </datalist>
      <small id={`${id}-help`}>{schema.description}</small>
    </div>
  )
}
