import type { Rights } from './rights.js'

export interface Grant {
  conditions: [claim: string, pattern: string][]
  rights: Rights
}

export interface Provider {
  name: string
  /** With no "/" at its end. */
  issuer: string
  /** As the config has it. */
  writtenIssuer: string
  client_id?: string
  client_secret_file?: string
  client_auth?: 'basic' | 'post'
  /** Empty if it is only for signing in. */
  audience: string[]
  scopes?: string
  name_claim?: string
  grants: Grant[]
}
