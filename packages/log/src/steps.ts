// The log of a runbook's run: the logs of its steps' jobs, each under a heading.
import type { Job, StepView } from '@exed/core'
import { type Block, linesOf, type Tone } from './block.js'
import { outcomeBlock, warningBlocks } from './ending.js'

const TONES: Partial<Record<StepView['phase'], Tone>> = {
  done: 'ok',
  pending: 'dim',
  skipped: 'skipped',
  queued: 'dim',
  running: 'dim',
  awaiting_approval: 'changed',
}

export interface Passage {
  blocks: Block[]
  /** The job whose log comes after them. */
  jid?: string
  /** The run waits for an approval here. */
  isGate?: boolean
}

function phaseLineOf({ phase, approved_by, reused, message }: StepView): Block {
  const label = approved_by ? `approved by ${approved_by}` : phase.replace('_', ' ')
  return {
    kind: 'result',
    label,
    tone: TONES[phase] ?? 'failed',
    detail: reused ? 'in an earlier run' : message,
  }
}

function headingOf({ name, section, approve = '' }: StepView): Block {
  const label = `${section === 'steps' ? 'STEP' : section.toUpperCase().replace('_', ' ')} [${name}]`
  return { kind: 'play', label, tone: 'strong', body: linesOf(approve) }
}

/** The steps in their order. With `pause` it goes on until the last has begun, and else it ends where the run stands. */
export async function* passagesOf(
  read: () => Promise<Job>,
  pause?: () => Promise<unknown>,
): AsyncGenerator<Passage> {
  let { steps = [] } = await read()
  async function beyond(index: number, phase: StepView['phase']): Promise<StepView> {
    for (let tries = 0; steps[index]!.phase === phase; tries++) {
      if (!pause) break
      if (tries > 0) await pause()
      steps = (await read()).steps!
    }
    return steps[index]!
  }

  for (const index of steps.keys()) {
    const step = await beyond(index, 'pending')
    if (step.phase === 'pending' || (step.phase === 'skipped' && !step.message)) continue
    if (step.jid && !step.reused) yield { blocks: [headingOf(step)], jid: step.jid }
    else yield { blocks: [headingOf(step), phaseLineOf(step)], isGate: step.phase === 'awaiting_approval' }
    if (pause && step.phase === 'awaiting_approval')
      yield { blocks: [phaseLineOf(await beyond(index, step.phase))] }
  }
}

export function endOfRun(run: Job): Block[] {
  const begun = run.steps!.filter(({ phase }) => !['skipped', 'pending'].includes(phase))
  const steps = run.steps!.filter(
    ({ section }) => section === 'steps' || begun.some((step) => step.section === section),
  )
  const width = steps.reduce((most, { name }) => Math.max(most, name.length), 0)
  return [
    ...warningBlocks(run.warnings),
    { kind: 'play', label: 'STEPS', tone: 'strong' },
    ...steps.map((step) => ({ ...phaseLineOf(step), hosts: [step.name], width })),
    outcomeBlock(run, () => true),
  ]
}
