import { register } from 'node:module'

// Runs on Node's loader thread, so it has to stand alone.
const HOOK = `
let sdk
export function initialize(url) { sdk = url }
export function resolve(specifier, context, next) {
  return specifier === '@exed/core' ? { url: sdk, shortCircuit: true } : next(specifier, context)
}`

let registered = false

/** Lets a plugin in a bare folder import the SDK by name, with nothing installed beside it. */
export function offerSdk(sdkUrl: string): void {
  if (registered) return
  registered = true
  register(`data:text/javascript,${encodeURIComponent(HOOK)}`, { data: sdkUrl })
}
