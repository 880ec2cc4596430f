export { readServers } from './servers.js'
export { RemoteStore, type Welcome } from './remote-store.js'
