// AWX's nodes name their children. A runbook's steps name their parents.
import type { Fields, Node } from '../export/schema.js'
import { slugOf, takeName } from '../names.js'

const CONDITIONS = ['success', 'failure', 'always'] as const
/** What AWX gives a node that nobody has named. */
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i

const leadsTo = (parent: Node, condition: (typeof CONDITIONS)[number], { identifier }: Node) =>
  parent.related?.[`${condition}_nodes`]?.some((child) => child.identifier === identifier) ?? false

/** Parents first. */
export function inOrder(nodes: Node[]): Node[] {
  const [seen, ordered] = [new Set<Node>(), [] as Node[]]
  function add(node: Node): void {
    if (seen.has(node)) return
    seen.add(node)
    for (const parent of nodes)
      if (CONDITIONS.some((condition) => leadsTo(parent, condition, node))) add(parent)
    ordered.push(node)
  }
  nodes.forEach(add)
  return ordered
}

/** By each node's identifier. */
export function stepNames(nodes: Node[]): Map<string, string> {
  const isFit = (identifier: string) =>
    /^[^\s\p{C}/]([^\p{C}/]{0,90}[^\s\p{C}/])?$/u.test(identifier) && !UUID.test(identifier)
  const taken = new Set(nodes.map(({ identifier }) => identifier).filter(isFit))
  const pairs = nodes.map(({ identifier, unified_job_template, related }) => {
    if (isFit(identifier)) return [identifier, identifier] as const
    const stem =
      slugOf(
        UUID.test(identifier)
          ? (unified_job_template?.name ?? related?.create_approval_template?.name ?? '')
          : identifier,
      ) || 'step'
    return [identifier, takeName(taken, stem)] as const
  })
  return new Map(pairs)
}

export function edgesOf(nodes: Node[], names: Map<string, string>, node: Node): Fields {
  const lists = CONDITIONS.map(
    (condition) =>
      [
        condition,
        nodes
          .filter((parent) => leadsTo(parent, condition, node))
          .map(({ identifier }) => names.get(identifier)!),
      ] as const,
  ).filter(([, parents]) => parents.length > 0)
  const hasSeveral = lists.flatMap(([, parents]) => parents).length > 1
  return {
    after: Object.fromEntries(lists),
    join: hasSeveral && !node.all_parents_must_converge ? 'any' : undefined,
  }
}
