export { findSecrets } from './find.js'
export { ensureOwnKey, Keyring, loadKeyring } from './keyring.js'
export { brokeOff, Masker } from './masker.js'
export { sealWork, unsealWork } from './sealing.js'
