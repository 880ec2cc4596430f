import fc from 'fast-check'
import t from 'tap'
import { isBlocked, isLive, isOpen, outcomeOf, turnsOf, withStep } from '../dist/conducting/order.js'

const step = fc.record({
  operate: fc.constantFrom('deploy', 'execute'),
  hosts: fc.option(fc.subarray(['a', 'b', 'c'], { minLength: 1 }), { nil: undefined }),
  ends: fc.constantFrom('done', 'done', 'done', 'done', 'failed', 'lost'),
})
const stages = (minLength) =>
  fc.array(fc.array(step, { minLength: 1, maxLength: 3 }), { minLength, maxLength: 3 })

function playOut(sections, picks) {
  const steps = Object.entries(sections)
    .flatMap(([section, groups]) => groups.map((group) => group.map((own) => ({ ...own, section }))))
    .flatMap((group, stage) =>
      group.map((own, at) => ({ ...own, stage, name: `${stage}.${at}`, phase: 'pending' })),
    )
  let progress = { steps }
  const starts = []
  while (progress.steps.some(isOpen)) {
    const live = progress.steps.filter(isLive)
    const { step: next, skip } =
      turnsOf(progress, {}).find((turn) => turn.skip ?? !isBlocked(progress, turn.step, ['a', 'b', 'c'])) ??
      {}
    if (next && !skip) starts.push({ next, live, cause: progress.cause })
    const ending = live[(picks.shift() ?? 0) % live.length]
    progress = next
      ? withStep(progress, next, { phase: starts.at(-1)?.next === next ? 'queued' : 'skipped' })
      : withStep(progress, ending, { phase: ending.ends })
  }
  return { progress, starts }
}

t.test('whatever the steps and however they end', async (t) => {
  const runs = fc.sample(
    fc.tuple(fc.record({ steps: stages(1), on_failure: stages(0), always: stages(0) }), fc.array(fc.nat())),
    { seed: 18, numRuns: 2000 },
  )
  const broken = new Set()
  const rule = (name, holds) => holds || broken.add(name)
  for (const [sections, picks] of runs) {
    const { progress, starts } = playOut(sections, picks)
    const ran = (section) => starts.map(({ next }) => next).filter((own) => own.section === section)
    const hasFailed = ran('steps').some(({ ends }) => ends !== 'done')
    const shareHosts = (a, b) => !a.hosts || !b.hosts || a.hosts.some((host) => b.hosts.includes(host))
    for (const { next, live, cause } of starts) {
      rule(
        'stages do not overlap',
        live.every(({ stage }) => stage === next.stage),
      )
      rule(
        'deploys do not share a host',
        !live.some(
          (other) => other.operate === 'deploy' && next.operate === 'deploy' && shareHosts(next, other),
        ),
      )
      rule('no step follows a failure', !cause || next.section !== 'steps')
    }
    rule('all steps run if none fails', hasFailed || ran('steps').length === sections.steps.flat().length)
    rule(
      'on_failure runs just after a failure',
      ran('on_failure').length > 0 === (hasFailed && sections.on_failure.length > 0),
    )
    rule('all of always runs', ran('always').length === sections.always.flat().length)
    rule(
      'it is done only if all that ran is',
      (outcomeOf(progress).phase === 'done') === starts.every(({ next }) => next.ends === 'done'),
    )
  }
  t.strictSame([...broken], [])
})
