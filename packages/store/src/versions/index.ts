// The one door to released/, which has all that serves the request formats 1 to 3.
export { assertUnderstood, missingFrom, ownFeatures, requiredBy } from './features.js'
export { encodeAudience, noticeQueuesOf } from './released/notices.js'
export {
  decodeOutcome,
  decodeRequest,
  encodeOutcome,
  encodeRequest,
  FIELD,
  lockFields,
  queuesOf,
} from './released/requests.js'
export {
  clockQueues,
  decodeSchedule,
  encodeSchedule,
  hasClocks,
  SCHEDULE_SETS,
  setOf,
} from './released/schedules.js'
