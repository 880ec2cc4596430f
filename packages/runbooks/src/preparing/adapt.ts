// A runbook, as it is for one run.
import { patternFor } from '@exed/core/targets'
import { referenceIn } from '../references.js'
import type { Input, Runbook, Step } from '../runbook.js'

/** As in AWX, the host of a callback takes the place of a template's limit. It stays within any other targets. */
function narrowed(step: Step, host: string, isOfAwx: boolean): Step {
  if (!step.request || step.operate === 'runbook') return step
  const written = [step.request.targets].flat()
  const isLimit = isOfAwx || written.every((target) => referenceIn(target)?.input === 'limit')
  const targets = isLimit ? [patternFor(host)] : [...written, `&${patternFor(host)}`]
  return { ...step, request: { ...step.request, targets } }
}

export interface Circumstances {
  isHandedVariables?: boolean
  hasCredentials?: boolean
  onlyHost?: string
}

/** An input that is a variable is not required if the variable may come another way. */
export function inputsUnder(
  { isHandedVariables, hasCredentials }: Circumstances,
  inputs: Runbook['inputs'],
): Runbook['inputs'] {
  const mayCome = ({ variable, secret, default: fallback }: Input) =>
    variable && fallback === undefined && (isHandedVariables || (secret && hasCredentials))
  return Object.fromEntries(
    Object.entries(inputs).map(([name, input]) => [
      name,
      mayCome(input) ? { ...input, optional: true } : input,
    ]),
  )
}

export function adapted(runbook: Runbook, circumstances: Circumstances): Runbook {
  const [{ inputs, steps, awx }, { onlyHost }] = [runbook, circumstances]
  return {
    ...runbook,
    inputs: inputsUnder(circumstances, inputs),
    steps: onlyHost === undefined ? steps : steps.map((step) => narrowed(step, onlyHost, awx !== undefined)),
  }
}
