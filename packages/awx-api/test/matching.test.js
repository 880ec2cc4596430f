import { hostsAt } from '@exed/awx-api'
import t from 'tap'

const FORWARD = { 'a.example.com': ['192.0.2.1'], 'b.example.com': ['192.0.2.2'], short: ['192.0.2.3'] }
const REVERSE = { '192.0.2.1': ['A.example.com.'], '192.0.2.66': ['b.example.com'] }
const resolver = {
  namesOf: async (address) => REVERSE[address] ?? Promise.reject(new Error('ENOTFOUND')),
  addressesOf: async (name) => FORWARD[name] ?? Promise.reject(new Error('ENOTFOUND')),
}
const INVENTORY = {
  'a.example.com': '198.51.100.1',
  b: 'b.example.com',
  short: 'short',
  six: '2001:DB8:0::1',
  one: '192.0.2.9',
  two: '192.0.2.9',
}

t.test('a caller is the hosts that its address, or a name that leads back to it, stands for', async (t) => {
  for (const [address, hosts] of [
    ['198.51.100.1', ['a.example.com']],
    ['::ffff:198.51.100.1', ['a.example.com']],
    ['192.0.2.1', ['a.example.com']],
    ['192.0.2.2', ['b']],
    ['192.0.2.3', ['short']],
    ['2001:db8::1', ['six']],
    ['192.0.2.9', ['one', 'two']],
    ['192.0.2.66', []],
    ['short', []],
  ])
    t.strictSame(await hostsAt(address, INVENTORY, resolver), hosts, address)
})
