/** Redis answers with flat lists. */
export function* chunks<T>(flat: readonly T[], size: number): Generator<T[]> {
  for (let index = 0; index < flat.length; index += size) yield flat.slice(index, index + size)
}

/** Undefined for a damaged record, which must not keep a listing from showing the others. */
export function unlessDamaged<T>(decode: () => T): T | undefined {
  try {
    return decode()
  } catch {
    return undefined
  }
}
