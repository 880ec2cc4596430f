export interface SearchFlags {
  actorContains?: string
  hostContains?: string
}

/** Flags as the API names them. */
export function searchOf<Flags extends SearchFlags>({ actorContains, hostContains, ...flags }: Flags) {
  return { ...flags, actor_contains: actorContains, host_contains: hostContains }
}
