export { suggestion } from './nearest.js'
export { compileCheck, FieldError, lazyCheck } from './validate.js'
export { sharedCompiler } from './shared.js'
