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
  /** The run waits for this approval here. */
  gate?: string
}

function phaseLineOf(step: StepView): Block {
  const { phase, approved_by, rejected_by, reason, reused, message, wait, handled } = step
  const decision = approved_by ? `approved by ${approved_by}` : rejected_by && `rejected by ${rejected_by}`
  const own = wait !== undefined && phase === 'running' ? `waits ${wait} s` : phase.replace('_', ' ')
  return {
    kind: 'result',
    label: (decision ?? own) + (handled ? ', handled' : ''),
    tone: TONES[phase] ?? 'failed',
    detail: reused ? 'in an earlier run' : decision ? reason : message,
  }
}

function headingOf({ name, section, approve = '' }: StepView, attempt = 1): Block {
  const label = `${section === 'steps' ? 'STEP' : section.toUpperCase().replace('_', ' ')} [${name}]`
  return {
    kind: 'play',
    label: attempt > 1 ? `${label}, try ${attempt}` : label,
    tone: 'strong',
    body: linesOf(approve),
  }
}

/** All that there is to tell of a step so far, each with a key that stays the same. */
function partsOf(step: StepView, isUnderHeading: boolean): [string, Passage][] {
  const { name, phase, jid, tries = [], reused, message } = step
  const jobs = reused ? [] : [...tries, ...(jid ? [jid] : [])]
  const parts = jobs.map((own, at): [string, Passage] => [
    own,
    { blocks: [headingOf(step, at + 1)], jid: own },
  ])
  if ((jid && !reused) || (!message && (phase === 'pending' || phase === 'skipped'))) return parts
  const blocks = [...(isUnderHeading ? [] : [headingOf(step, jobs.length + 1)]), phaseLineOf(step)]
  return [
    ...parts,
    [`${name} ${phase} ${message}`, { blocks, gate: phase === 'awaiting_approval' ? name : undefined }],
  ]
}

/** The steps as they have begun. With `pause` it goes on until the run has ended, and else it ends where that stands. */
export async function* passagesOf(
  read: () => Promise<Job>,
  pause?: () => Promise<unknown>,
): AsyncGenerator<Passage> {
  const told = new Set<string>()
  let last: string | undefined
  for (;;) {
    const run = await read()
    let hasNews = false
    for (const step of run.steps!.toSorted((a, b) => a.stage - b.stage)) {
      for (const [key, passage] of partsOf(step, last === step.name)) {
        if (told.has(key)) continue
        told.add(key)
        last = passage.jid ? undefined : step.name
        hasNews = true
        yield passage
      }
    }
    if (!pause || run.state !== 1) return
    if (!hasNews) await pause()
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
