import { ExedError } from '@exed/core'
import type { Work } from '@exed/core/work'
import type { Loaded } from '@exed/plugins'
import { findSecrets } from './find.js'
import type { Keyring } from './keyring.js'

/** Work as it is stored: `params` shows no secret, and `sealed` has the real ones if they differ. */
export type Sealed<W> = W & { sealed?: string }

export function sealWork<W extends Omit<Work, 'hosts'>>(
  { plugins, keyring }: { plugins: Loaded[]; keyring: Keyring },
  work: W,
): Sealed<W> {
  const { values, shown, declared } = findSecrets(plugins, work)
  if (values.length === 0 && !declared) return work
  // A classic config has no key, and its URLs with passwords have to keep working.
  if (declared && !keyring.hasKey) {
    throw new ExedError(
      'unsupported',
      'secrets cannot be stored until [auth] secret_key is set for the API and its workers',
    )
  }
  return { ...work, params: shown, sealed: keyring.seal(work.params) }
}

export function unsealWork<W extends Omit<Work, 'hosts'>>(
  { keyring }: { keyring: Keyring },
  { sealed, ...work }: Sealed<W>,
): W {
  return (sealed ? { ...work, params: keyring.open(sealed) } : work) as W
}
