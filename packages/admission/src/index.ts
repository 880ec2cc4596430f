export { admit, assertAdmissible, auditFacts, authoriseWork, type Candidate, type Prepared } from './admit.js'
export { heedingFreezes } from './at-start.js'
export { audienceOf, seriesOf } from './audience.js'
export {
  assertWebhooks,
  describeJob,
  describeStart,
  describeWork,
  fleetOf,
  type JobWork,
  usualPool,
} from './describe.js'
export { concerns, frozenHostsIn, overrideFacts, passFreezes } from './freezes.js'
export { assertRunnable, inProject } from './in-project.js'
export { onHosts, selectHosts, type Selection, warningsAbout } from './select.js'
