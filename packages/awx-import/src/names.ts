import { DEFAULT_PROJECT } from '@exed/core'

const LONGEST = 56

/** Fit for a file, a section of the config and a URL, on any file system. */
export function slugOf(text: string): string {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()
  return plain
    .replace(/[^a-z\d_]+/g, '-')
    .slice(0, LONGEST)
    .replace(/^-+|-+$/g, '')
}

/** The stem, or else that with the first number that makes it new. It joins `taken`. */
export function takeName(taken: Set<string>, stem: string, joint = '-'): string {
  let name = stem
  for (let number = 2; taken.has(name); number++) name = `${stem}${joint}${number}`
  taken.add(name)
  return name
}

/** By the scope in which names must differ, and then by what bears each. */
export type GivenNames = Record<string, Record<string, string>>

/**
 * Gives out names. Those of an earlier import stay with what they named: a token that may run
 * "deploy-web" must not come to run another template.
 */
export class Names {
  private readonly scopes = new Map<string, { byOwner: Map<string, string>; taken: Set<string> }>()

  constructor(earlier: GivenNames = {}) {
    for (const [scope, names] of Object.entries(earlier))
      this.scopes.set(scope, {
        byOwner: new Map(Object.entries(names)),
        taken: new Set(Object.values(names)),
      })
  }

  /** The first of `wishes` that is free, or else the last with a number. */
  of(scope: string, owner: string, ...wishes: string[]): string {
    if (!this.scopes.has(scope)) this.scopes.set(scope, { byOwner: new Map(), taken: new Set() })
    const { byOwner, taken } = this.scopes.get(scope)!
    if (byOwner.has(owner)) return byOwner.get(owner)!
    const slugs = wishes.map((wish) => slugOf(wish) || 'unnamed')
    if (scope === 'project') taken.add(DEFAULT_PROJECT)
    const name = takeName(taken, slugs.find((slug) => !taken.has(slug)) ?? slugs.at(-1)!)
    byOwner.set(owner, name)
    return name
  }

  get given(): GivenNames {
    return Object.fromEntries(
      [...this.scopes].map(([scope, { byOwner }]) => [scope, Object.fromEntries(byOwner)]),
    )
  }
}
