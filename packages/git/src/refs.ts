export const COMMIT = /^[\da-f]{7,64}$/i

/** What a repository had when it was last asked. */
export interface Refs {
  /** The commit of HEAD, and of each branch and tag by its full name. */
  commits: Record<string, string>
  /** The branch that HEAD stands for. */
  head?: string
}

/** Reads the output of `git ls-remote --symref`. A tag's commit follows the tag, and so replaces it. */
export function parseRefs(listing: string): Refs {
  const rows = [...listing.matchAll(/^([\da-f]{40,64})\t(HEAD|refs\/(?:heads|tags)\/.*?)(?:\^\{\})?$/gm)]
  return {
    commits: Object.fromEntries(rows.map(([, commit, name]) => [name!, commit!])),
    head: /^ref: refs\/heads\/(.*)\tHEAD$/m.exec(listing)?.[1],
  }
}

export function resolveRef({ commits }: Refs, ref: string): string | undefined {
  const names = [ref, `refs/heads/${ref}`, `refs/tags/${ref}`].filter((name) => Object.hasOwn(commits, name))
  // Whoever may push a tag could otherwise stand in for a protected branch, or the reverse.
  if (new Set(names.map((name) => commits[name])).size > 1 && names[0] !== ref)
    throw new Error(`"${ref}" is both a branch and a tag; write refs/heads/${ref} or refs/tags/${ref}`)
  return names[0] && commits[names[0]]
}
