export { abortAfter, abortWith, conclusion, Stop } from './dispatch/stop.js'
export { perform } from './perform/perform.js'
