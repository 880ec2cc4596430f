import { deploy } from './deploy.js'
import { operations } from './operations.js'
import { stopping } from './stopping.js'

/** What has to hold however Ansible is run. */
export async function everySuite(t, setting) {
  for (const suite of [operations, deploy, stopping]) await suite(t, setting)
}
