export { checkForge } from './http.js'
export { startReports } from './reports.js'
