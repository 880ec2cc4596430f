import { Fleet } from '@exed/testkit'
import t from 'tap'
import {
  ALL_SHOWN,
  MARK,
  NONE_SHOWN,
  plantCredential,
  SHOWING,
  shownBy,
} from '../../../test/support/credentials.js'

const fleet = await Fleet.create({ web: 1 })
t.teardown(() => fleet.close())
await fleet.useRedis()
fleet.write('playbooks/show.yml', SHOWING)
fleet.conf.ansible = { sshkey: undefined }
fleet.conf['credential.cloud'] = await plantCredential(fleet)
const api = await fleet.start('up')

await t.test('a job has its named credentials, masked, and the next has none of them', async (t) => {
  const [show, ping] = [{ targets: ['all'], playbook: 'show.yml' }, { targets: ['web1'] }]
  const credentials = ['cloud']
  t.strictSame(shownBy(await api.run('/playbook', { ...show, credentials })), ALL_SHOWN)
  t.strictSame(shownBy(await api.run('/playbook', show)), NONE_SHOWN)
  t.strictSame((await api.run('/ping', { ...ping, credentials })).hosts, { web1: 1 })
  t.strictSame((await api.run('/ping', ping)).hosts, { web1: 4 })
  t.match((await api.get('/audit', { action: 'ping' })).body[1].args, { credentials })
  t.notMatch(api.child.stdout, MARK)
})
