// A tool for each operation that the caller may run.
import { may, subjectsAllowed } from '@exed/access'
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
    const subjects = subjectsAllowed(principal.allow, name)
    if (!may(principal, { role: 'operator' }) || subjects?.length === 0) return []
    const { summary, subject, ...operation } = operationNamed(name)
    const { properties, required } = postSchema(name, visit.optionsOf(name))
    const changes = operation.changes({})
    const quoted = subjects?.map((each) => JSON.stringify(each))
    const confinement = quoted ? ` Only ${subject} ${quoted.join(' or ')} is allowed.` : ''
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
