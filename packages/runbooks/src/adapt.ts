// A runbook, as it is for one run.
import { patternFor } from '@exed/core/targets'
import { referenceIn } from './references.js'
import type { Input, Runbook, Step } from './runbook.js'

/** As in AWX, the host of a callback takes the place of a template's limit. It stays within any other targets. */
function narrowed(step: Step, host: string, isOfAwx: boolean): Step {
  if (!step.request || step.operate === 'runbook') return step
  const written = [step.request.targets].flat()
  const isLimit = isOfAwx || written.every((target) => referenceIn(target)?.input === 'limit')
  const targets = isLimit ? [patternFor(host)] : [...written, `&${patternFor(host)}`]
  return { ...step, request: { ...step.request, targets } }
}

const unlessHanded = (input: Input): Input =>
  input.variable && input.default === undefined ? { ...input, optional: true } : input

export function adapted(
  runbook: Runbook,
  { isHandedVariables, onlyHost }: { isHandedVariables?: boolean; onlyHost?: string },
): Runbook {
  const { inputs, steps, awx } = runbook
  return {
    ...runbook,
    inputs: isHandedVariables
      ? Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, unlessHanded(input)]))
      : inputs,
    steps: onlyHost === undefined ? steps : steps.map((step) => narrowed(step, onlyHost, awx !== undefined)),
  }
}
