type Environment = Record<string, string | undefined>

/** What keeps a project's processes apart from EXEd and from other projects. */
export interface Sandbox {
  /** What its processes get of EXEd's own environment. */
  readonly environment: Environment
  /** A directory that EXEd writes, and its processes read. */
  readonly handed: string
  /** Whether they see what EXEd sees at that path. */
  sees(path: string): boolean
  /** Whether that is among the project's own paths, as it is spelled or where it leads. */
  owns(path: string): boolean
  /** A descriptor of what they have put into their own /tmp. It never leads anywhere else. */
  openTemporary(path: string): number
  /** How to start a program in it. One that `outlives` EXEd goes on for as long as any fork of it does. */
  enclose(argv: readonly string[], place: { cwd?: string; env: Environment; outlives?: boolean }): Enclosure
  /** Lends `action` another one for the same project, which shares nothing with this one and may change `directory`. */
  apart<T>(directory: string | undefined, action: (sandbox: Sandbox) => Promise<T>): Promise<T>
}

export interface Enclosure {
  /** To be started in a process group of its own, with an empty environment. */
  argv: string[]
  /** To be written to its descriptor 4. */
  options: string
  /** To be called with its process id. Returns what to call once it has ended. */
  started(pid: number): () => void
}

/** What an executor says of one project's settings. Each is a list of paths. */
export interface SandboxNeeds {
  /** What its processes read, beside the project's files. */
  reads?: string[]
  /** Programs that it starts. Their installations are shown too. */
  programs?: string[]
  /** Files that other projects' sandboxes must not show, unless they lie among those projects' own. */
  files?: string[]
  /** Files that they must not show, wherever they lie. */
  secrets?: string[]
}
