export interface JobFilter {
  state?: number
  phase?: string
  operate?: string
  host?: string
  /** Any of these. */
  projects?: string[]
  /** The start of the jid. */
  prefix?: string
  /** When it was accepted, in Unix milliseconds. */
  since?: number
  until?: number
  /** Leaves out most of the jobs that lack one of these in their request or targets, in any letter case. */
  texts?: string[]
  /** May leave out jobs that lack this in their output. */
  output?: string
}
