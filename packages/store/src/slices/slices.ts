// How a job's hosts are shared out.

export const ticketFor = (jid: string, slice?: number) => (slice === undefined ? jid : `${jid}.${slice}`)

export function partsOf(ticket: string): { jid: string; slice?: number } {
  const [jid, slice] = ticket.split('.')
  return { jid: jid!, slice: slice === undefined ? undefined : Number(slice) }
}

export function sliceCount({ slices = 1, hosts }: { slices?: number; hosts: string[] }): number {
  return Math.min(slices, hosts.length)
}

/** Dealt like cards, so that each slice gets its part of each group. slices.lib.lua does the same. */
export function hostsOfSlice(spec: { slices?: number; hosts: string[] }, slice: number): string[] {
  const count = sliceCount(spec)
  return spec.hosts.filter((_, index) => index % count === slice)
}
