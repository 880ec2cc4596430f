/** A WHERE clause. What a caller has given goes into it only as parameters. */
export class Conditions {
  readonly values: unknown[] = []
  private readonly clauses = ['true']

  /** Returns the placeholder for the value. */
  parameter(value: unknown): string {
    return `$${this.values.push(value)}`
  }

  /** Each ? stands for one of the values. With a value that is undefined, the clause is left out. */
  and(clause: string, ...values: unknown[]): this {
    if (!values.includes(undefined))
      this.clauses.push(clause.replaceAll('?', () => this.parameter(values.shift())))
    return this
  }

  get sql(): string {
    return this.clauses.join(' and ')
  }
}
