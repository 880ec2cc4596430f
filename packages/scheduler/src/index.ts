export { startFiring } from './firing.js'
export { prepareFiring } from './prepare.js'
export { followDeclaredSchedules } from './declared.js'
