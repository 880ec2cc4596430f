export { Access } from './access.js'
export {
  type CheckoutState,
  inspectCheckout,
  isIgnored,
  pointersIn,
  tagsOfCheckout,
  topOf,
} from './checkout.js'
export { type DeployKey, sshRepository } from './deploy-keys.js'
export { Mirror } from './mirror.js'
export { COMMIT, type Refs, resolveRef } from './refs.js'
export { type Confine, localPathOf, NO_REPOSITORY, Remote } from './remote.js'
export { removeOrphanedTrees, Tree } from './tree.js'
