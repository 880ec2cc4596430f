// An entry of its own, for those who check a schedule's times and must not load Redis's libraries.
export { checkTimes, readTimes } from './schedules/times.js'
