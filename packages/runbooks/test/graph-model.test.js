// Random graphs, in random orders of events, against a model that knows no time.
import fc from 'fast-check'
import t from 'tap'
import { fromTheFailure } from '../dist/preparing/again.js'
import { isLive, isOpen, outcomeOf, turnsOf, withStep } from '../dist/conducting/order.js'
import { stepsOf } from '../dist/file/parse-steps.js'
import { planOf, unbegun } from '../dist/preparing/plan.js'

const vertex = fc.record({
  edges: fc.array(fc.tuple(fc.nat(), fc.constantFrom('success', 'success', 'failure', 'always')), {
    maxLength: 3,
  }),
  join: fc.constantFrom(undefined, 'all', 'any'),
  ends: fc.constantFrom('done', 'done', 'done', 'failed', 'lost', 'timed_out'),
  repeats: fc.constantFrom(false, false, false, true),
  place: fc.nat(),
})
const CASES = fc.sample(
  fc.tuple(
    fc.array(vertex, { minLength: 1, maxLength: 8 }),
    fc.array(fc.nat(), { minLength: 40, maxLength: 40 }),
  ),
  {
    seed: 29,
    numRuns: 800,
  },
)

/** Edges lead to earlier vertices, and the file has the steps in any order. */
function graphOf(vertices) {
  return vertices.map(({ edges, ...own }, index) => ({
    ...own,
    name: `s${index}`,
    edges: index === 0 ? [] : edges.map(([to, on]) => [`s${to % index}`, on]),
  }))
}

function progressOf(graph) {
  const operation = { operate: 'ping', request: {} }
  const steps = graph
    .toSorted((a, b) => a.place - b.place)
    .map(({ name, edges, join, repeats }) => {
      const after = {}
      for (const [parent, on] of edges) (after[on] ??= []).push(parent)
      return { name, after, ...(join && { join }), repeat_on_retry: repeats, ...operation }
    })
  const file = {
    steps,
    on_failure: [{ name: 'undo', ...operation }],
    always: [{ name: 'tidy', ...operation }],
  }
  return { steps: stepsOf(file).map((step) => unbegun(planOf(step))) }
}

function model(graph, endOf) {
  const phases = {}
  for (const { name, edges, join } of graph) {
    const holds = ([parent, on]) =>
      phases[parent] !== 'skipped' && (on === 'always' || (on === 'success') === (phases[parent] === 'done'))
    const byParent = edges.map(([parent]) => edges.some((edge) => edge[0] === parent && holds(edge)))
    const runs = edges.length === 0 || (join === 'any' ? byParent.includes(true) : !byParent.includes(false))
    phases[name] = runs ? endOf(name) : 'skipped'
  }
  const isFollowed = (name) =>
    graph.some(({ edges }) => edges.some(([parent, on]) => parent === name && on !== 'success'))
  const fails = graph.some(({ name }) => !['done', 'skipped'].includes(phases[name]) && !isFollowed(name))
  return { phases: { ...phases, undo: fails ? 'done' : 'skipped', tidy: 'done' }, fails }
}

function playOut(start, endOf, picks, cancelAt = Infinity) {
  let [progress, moves] = [start, 0]
  const starts = []
  while (progress.steps.some(isOpen)) {
    const isCancelled = moves >= cancelAt
    const goesOn = progress.steps.some((step) => step.section === 'steps' && isOpen(step))
    if (isCancelled && goesOn)
      progress = { ...progress, cause: progress.cause ?? { phase: 'cancelled', error: '' } }
    const events = [
      ...turnsOf(progress, { isCancelled, isStopped: isCancelled }),
      ...progress.steps.filter(isLive).map((step) => ({ step })),
    ]
    const { step, skip } = events[picks[moves++ % picks.length] % events.length]
    const end = step.section !== 'steps' ? 'done' : isCancelled ? 'cancelled' : endOf(step.name)
    if (!skip && !isLive(step))
      starts.push({
        name: step.name,
        isCancelled,
        open: progress.steps.filter(isOpen).map(({ name }) => name),
      })
    progress = withStep(
      progress,
      step,
      skip ? { phase: 'skipped', ...skip } : { phase: isLive(step) ? end : 'queued' },
    )
  }
  return { progress, starts, phase: outcomeOf(progress).phase }
}

const phasesOf = ({ steps }) => Object.fromEntries(steps.map(({ name, phase }) => [name, phase]))
const isSame = (a, b) => Object.keys(a).every((name) => a[name] === b[name])
const above = (graph, name) =>
  graph.find((own) => own.name === name)?.edges.flatMap(([parent]) => [parent, ...above(graph, parent)]) ??
  graph.map((own) => own.name)
const isInOrder = (graph, starts) =>
  starts.every(({ name, open }) => !above(graph, name).some((parent) => open.includes(parent)))

function check(t, rules) {
  const broken = new Set()
  let judged = 0
  for (const [vertices, picks] of CASES) {
    const graph = graphOf(vertices)
    const results = rules(graph, (name) => graph.find((own) => own.name === name).ends, picks)
    if (results) judged++
    for (const [rule, holds] of Object.entries(results ?? {})) if (!holds) broken.add(rule)
  }
  t.strictSame([...broken], [])
  t.ok(judged > 200, `${judged} cases`)
}

t.test('a run', async (t) =>
  check(t, (graph, endOf, picks) => {
    const [{ progress, starts, phase }, { phases, fails }] = [
      playOut(progressOf(graph), endOf, picks),
      model(graph, endOf),
    ]
    return {
      'each step ends as in the model': isSame(phases, phasesOf(progress)),
      'so does the run': (phase !== 'done') === fails,
      'no step starts before all that it follows are over': isInOrder(graph, starts),
    }
  }),
)

t.test('a cancel', async (t) =>
  check(t, (graph, endOf, picks) => {
    const { progress, starts, phase } = playOut(progressOf(graph), endOf, picks, picks[0] % 12)
    return {
      'only always starts after it': starts.every(({ name, isCancelled }) => !isCancelled || name === 'tidy'),
      'always runs': starts.at(-1).name === 'tidy',
      'it is done only if the cancel changed nothing':
        phase !== 'done' || isSame(model(graph, endOf).phases, phasesOf(progress)),
    }
  }),
)

t.test('a retry, in which all goes well', async (t) =>
  check(t, (graph, endOf, picks) => {
    const first = playOut(progressOf(graph), endOf, picks, picks[1] % 30)
    if (first.phase === 'done') return undefined
    const resumed = fromTheFailure(
      { job: { jid: 'first', phase: first.phase }, progress: first.progress },
      {},
      0,
    )
    const kept = resumed.steps.filter(({ reused }) => reused)
    const { starts, phase } = playOut(resumed, () => 'done', picks)
    const { phases } = model(graph, (name) => kept.find((step) => step.name === name)?.phase ?? 'done')
    const expected = Object.keys(phases).filter(
      (name) => phases[name] !== 'skipped' && !kept.some((step) => step.name === name),
    )
    const wasDone = ({ name, repeats }) => !repeats && phasesOf(first.progress)[name] === 'done'
    return {
      'it runs what the model does, but for what it takes over':
        starts
          .map(({ name }) => name)
          .toSorted()
          .join() === expected.toSorted().join(),
      'it repeats nothing that was done': !graph.some((own) => wasDone(own) && expected.includes(own.name)),
      'it keeps the order, even across steps that it takes over': isInOrder(graph, starts),
      'it is done': phase === 'done',
    }
  }),
)
