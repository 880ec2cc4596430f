// Stats are shown, as output is. A runbook's later steps also act on them, and have to get them as they were set.
import { ExactNumber, isContainer, stringifyExact } from '@exed/core'
import type { HandedStat, StatsEvent } from '@exed/core/work'
import type { Keyring, Masker } from '@exed/secrets'

type Stats = Record<string, unknown>

/** What ansible-core 2.22 puts in place of a vaulted word, and our callback in place of an unopened vault. */
const MASKED_BY_ANSIBLE = /\$REDACTED\$|"\(encrypted\)"/

export interface Secrecy {
  masker: Masker
  /** Knows only the secrets that are beyond doubt. */
  ofCertainSecrets: Masker
  keyring: Keyring
}

export function fitStats({ stats, hostStats }: StatsEvent, secrecy: Secrecy): StatsEvent {
  const handed: HandedStat[] = []
  function fit(own: Stats, host?: string): Stats {
    const pairs = Object.entries(own).map(([given, value]) => {
      // A later step has to find it by its name.
      const [name, shown] = [secrecy.ofCertainSecrets.text(given), withPlainNumbers(value)]
      const form = handedForm(value, shown, secrecy)
      if (form) handed.push({ name, host, ...form })
      return [name, secrecy.masker.data(shown)]
    })
    return Object.fromEntries(pairs) as Stats
  }
  const byHost = hostStats && Object.entries(hostStats).map(([host, own]) => [host, fit(own, host)] as const)
  return { type: 'stats', stats: fit(stats), hostStats: byHost && Object.fromEntries(byHost), handed }
}

function handedForm(value: unknown, shown: unknown, { masker, ofCertainSecrets, keyring }: Secrecy) {
  const [json, shownJson] = [stringifyExact(value), JSON.stringify(shown)]
  const isAlteredBy = (one: Masker) => JSON.stringify(one.data(shown)) !== shownJson
  if (isAlteredBy(ofCertainSecrets) || MASKED_BY_ANSIBLE.test(json))
    return { withheld: 'had a secret in it, which was masked' }
  if (!isAlteredBy(masker)) return json === shownJson ? undefined : { json }
  return keyring.hasKey
    ? { sealed: keyring.seal(value) }
    : {
        withheld:
          'has a value of the environment file in it, which cannot be stored until [auth] secret_key is set',
      }
}

/** An integer that JavaScript would round is shown as text. */
function withPlainNumbers(value: unknown): unknown {
  if (value instanceof ExactNumber || typeof value === 'number')
    return /^-?\d+$/.test(String(value)) && Math.abs(Number(value)) > 2 ** 53 - 1
      ? String(value)
      : Number(value)
  if (Array.isArray(value)) return value.map(withPlainNumbers)
  if (!isContainer(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withPlainNumbers(inner)]))
}
