// A tool for each operation that the caller may run.
import { may } from '@exed/access'
import { operationNamed, postSchema, STEP_OPERATIONS } from '@exed/core'
import { readWait, reportNew, WAIT } from './report.js'
import { portableFields } from './schemas.js'
import type { Offer, Visit } from './tool.js'

/** Secrets should not pass through a model, a freeze is for a person to override, and the rest would only fill its context. */
const NOT_OFFERED = ['secret_vars', 'become_password', 'override_freeze', 'notify', 'executor', 'verbosity']

export const approvalNote = ({ principal }: Visit, changes: boolean) =>
  changes && principal.needs_approval ? ' It waits until a person approves it.' : ''

export function operationTools(visit: Visit): Offer[] {
  const { principal } = visit
  return STEP_OPERATIONS.flatMap((name): Offer[] => {
    const rules = principal.allow?.filter((rule) => rule.split(':')[0] === name)
    if (!may(principal, { role: 'operator' }) || rules?.length === 0) return []
    const { summary, subject, ...operation } = operationNamed(name)
    const { properties, required } = postSchema(name, visit.optionsOf(name))
    const changes = operation.changes({})
    const subjects = rules?.includes(name)
      ? undefined
      : rules?.map((rule) => JSON.stringify(rule.slice(name.length + 1)))
    const confinement = subjects ? ` Only ${subject} ${subjects.join(' or ')} is allowed.` : ''
    return [
      {
        name,
        description: `${summary}.${confinement}${approvalNote(visit, changes)}`,
        properties: {
          ...portableFields(
            Object.fromEntries(Object.entries(properties).filter(([field]) => !NOT_OFFERED.includes(field))),
          ),
          wait: WAIT,
        },
        required,
        changes,
        async call({ wait, ...body }) {
          const seconds = readWait(wait)
          return reportNew(visit, await visit.clientFor().submit(name, body as never), seconds)
        },
      },
    ]
  })
}
