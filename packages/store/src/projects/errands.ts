export type Errand = 'refresh' | 'sync'

/** How often the processes have asked each other for that. */
export interface ErrandCount {
  errand: Errand
  project: string
  count: number
}

/** Tells from the counts what has been asked for since the last look. */
export class Errands {
  private readonly seen = new Map<string, number>()

  newAmong(counts: ErrandCount[]): ErrandCount[] {
    return counts.filter(({ errand, project, count }) => {
      const last = this.seen.get(`${errand} ${project}`)
      this.seen.set(`${errand} ${project}`, count)
      return last !== undefined && last !== count
    })
  }

  /** This process has asked for it, and so need not be told, unless another has asked meanwhile. */
  noteOwn({ errand, project, count }: ErrandCount): void {
    if (this.seen.get(`${errand} ${project}`) === count - 1) this.seen.set(`${errand} ${project}`, count)
  }
}
