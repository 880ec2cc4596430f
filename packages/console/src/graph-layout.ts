// Where the steps of a graph go. It is a bundle of its own.
import { Graph, layout } from '@dagrejs/dagre'

export interface Point {
  x: number
  y: number
}

export interface Layout {
  width: number
  height: number
  /** The centre of each step, and the course of each edge, in the order given. */
  centres: Point[]
  courses: Point[][]
}

export function layOut(
  steps: number,
  edges: [from: number, to: number][],
  size: { width: number; height: number },
): Layout {
  const graph = new Graph().setGraph({ nodesep: 14, ranksep: 36, edgesep: 10, marginx: 6, marginy: 6 })
  const ids = Array.from({ length: steps }, (_, index) => `s${index}`)
  for (const id of ids) graph.setNode(id, { ...size })
  for (const [from, to] of edges) graph.setEdge(ids[from]!, ids[to]!, {})
  layout(graph)
  const { width = 0, height = 0 } = graph.graph() as Partial<Layout>
  return {
    width,
    height,
    centres: ids.map((id) => graph.node(id) as Point),
    courses: edges.map(([from, to]) => (graph.edge(ids[from]!, ids[to]!) as { points: Point[] }).points),
  }
}
