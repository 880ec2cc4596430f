import module from 'node:module'

type Resolve = (
  specifier: string,
  context: object,
  next: (specifier: string, context: object) => object,
) => object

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
  // From Node 22.15. It needs no thread, and Node 26 warns of the other way.
  const { registerHooks } = module as { registerHooks?: (hooks: { resolve: Resolve }) => void }
  const resolve: Resolve = (specifier, context, next) =>
    specifier === '@exed/core' ? { url: sdkUrl, shortCircuit: true } : next(specifier, context)
  if (registerHooks) registerHooks({ resolve })
  else module.register(`data:text/javascript,${encodeURIComponent(HOOK)}`, { data: sdkUrl })
}
