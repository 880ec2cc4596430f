import type { Rights } from './rights.js'

export interface Grant {
  conditions: [claim: string, pattern: string][]
  rights: Rights
}

/** What vouches for people: an OpenID provider, or a directory. */
export interface Authority {
  name: string
  /** Its URL, with no "/" at the end. */
  issuer: string
  name_claim?: string
  /** Set where one person may come through a directory and through another authority. */
  knowsByMail?: boolean
  grants: Grant[]
}

export interface Provider extends Authority {
  /** As the config has it. */
  writtenIssuer: string
  client_id?: string
  client_secret_file?: string
  client_auth?: 'basic' | 'post'
  /** Empty if it is only for signing in. */
  audience: string[]
  scopes?: string
}
