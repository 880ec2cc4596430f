// Which fields of a form are secret, and where what is typed into them is kept.
import { isContainer, type Schema } from '@exed/client/format'
import { useEffect, useState } from 'preact/hooks'
import type { Texts } from './request.js'

const mentionsSecret = (part: unknown): boolean =>
  isContainer(part) && (part.secret === true || Object.values(part).some(mentionsSecret))

/** Marks each field that holds a secret: all within a secret object, and a list with a secret in its items. */
export function markSecrets(schema: Schema, isWithin = false): Schema {
  if (!schema.properties) return isWithin || mentionsSecret(schema) ? { ...schema, secret: true } : schema
  const secret = isWithin || schema.secret === true
  const fields = Object.entries(schema.properties).map(([name, inner]) => [name, markSecrets(inner, secret)])
  return { ...schema, secret, properties: Object.fromEntries(fields) as Schema['properties'] }
}

/** A request that is fit to be shown. */
export function withoutSecrets(value: unknown, { secret, properties }: Schema = {}): unknown {
  if (secret) return '…'
  if (!properties || !isContainer(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [name, withoutSecrets(inner, properties[name])]),
  )
}

export type Kept = [texts: Texts, keep: (texts: Texts) => void]

/** What is kept out of the address, for each operation's form. It lasts until the page is left, or another form opened. */
export function useKept(): (form: string) => Kept {
  const [forms, setForms] = useState(new Map<string, Texts>())
  useEffect(() => {
    let address = location.hash
    // The page announces its own changes of the address first. Any other is a link, or Back.
    function onChange({ isTrusted }: Event): void {
      if (isTrusted && location.hash !== address) setForms(new Map())
      address = location.hash
    }
    addEventListener('hashchange', onChange)
    return () => removeEventListener('hashchange', onChange)
  }, [])
  return (form) => [forms.get(form) ?? {}, (texts) => setForms((last) => new Map(last).set(form, texts))]
}
