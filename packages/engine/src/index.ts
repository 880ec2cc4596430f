export { abortAfter, abortWith, conclusion, Stop } from './dispatch/stop.js'
export { factsKeeper } from './facts.js'
export { perform } from './perform/perform.js'
export { Unjudged } from './perform/unjudged.js'
