import type { ConcealOptions, Logger } from '@exed/core'
import { Masker } from '@exed/secrets'

/** The credentials that a project's executors have read. */
export class Concealed {
  private readonly values = new Map<string, string[]>()
  private readonly unlikelySecrets = new Set<string>()
  private readonly maskers = new Set<Masker>()
  /** For what is said outside any run. */
  private own = new Masker([])

  readonly conceal = (name: string, values: string[], options?: ConcealOptions): void => {
    if (options?.unlikelySecrets) this.unlikelySecrets.add(name)
    if (JSON.stringify(this.values.get(name)) === JSON.stringify(values)) return
    this.values.set(name, values)
    for (const masker of this.maskers) masker.addCredentials(values)
    this.own = new Masker([])
    this.own.addCredentials([...this.values.values()].flat())
  }

  /** For one job. What that adds is forgotten with it, and takes the place of nothing that is known here. */
  copy(): Concealed {
    const copy = new Concealed()
    for (const [name, values] of this.values)
      copy.conceal(`the project's ${name}`, values, { unlikelySecrets: this.unlikelySecrets.has(name) })
    return copy
  }

  /** Keeps a run's masker up to date. Returns the function that stops it. */
  share(masker: Masker): () => void {
    masker.absorb(this.own)
    this.maskers.add(masker)
    return () => void this.maskers.delete(masker)
  }

  /** Those that are secrets beyond doubt. */
  get certain(): string[] {
    return [...this.values].flatMap(([name, values]) => (this.unlikelySecrets.has(name) ? [] : values))
  }

  text(text: string): string {
    return this.own.text(text)
  }

  logger(log: Logger): Logger {
    const at = (level: keyof Logger) => (first: object | string, message?: string) =>
      this.own.logger(log)[level](first as object, message)
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
  }
}
