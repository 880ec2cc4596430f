import { ExedError } from '@exed/core'

/** By how much an issuer's clock may differ. */
export const SKEW_SECONDS = 5

/** Someone whom an issuer vouches for, and to whom no grant applies. */
export class NoGrant extends ExedError {
  constructor(
    readonly caller: string,
    whatCame: string,
  ) {
    super('forbidden', `no grant of this server applies to ${caller}: ${whatCame}`)
  }
}

/** A JWT that was good. It is no guess, and its holder needs the 401 to know to get another. */
export class Expired extends ExedError {
  constructor() {
    super('unauthorized', 'the JWT has expired')
  }
}
