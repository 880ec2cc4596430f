// The SDK's matcher has to select what Ansible selects.
import fc from 'fast-check'
import t from 'tap'
import { globToRegExp, matchHosts, patternParts } from '../packages/core/dist/index.js'
import { may } from '../packages/access/dist/index.js'
import { Fleet } from '../packages/testkit/dist/index.js'

const groups = {
  web: ['web1', 'web2', 'web10', 'shop.example.com'],
  db: ['db1', 'db-2', 'web2'],
  'eu.west': ['db1', 'Web3', 'cache'],
  cache: ['web1', 'db-2'],
}
const hosts = [...new Set(Object.values(groups).flat())]
const source = { hosts, groups: Object.keys(groups), membersOf: async (name) => groups[name] }

await t.test('names, globs, regular expressions and subscripts, added, narrowed and excluded', async (t) => {
  const fleet = await Fleet.create({ local: true })
  t.teardown(() => fleet.close())
  const sections = Object.entries(groups).map(([name, members]) => `[${name}]\n${members.join('\n')}\n`)
  fleet.write('inventory', `${hosts.join('\n')}\n${sections.join('')}`)
  const exed = await fleet.start()

  const name = fc.constantFrom(...hosts, ...Object.keys(groups), 'all', 'nothing', 'WEB1')
  const glob = fc.constantFrom(
    '*',
    'web*',
    'w?b1',
    '*.example.*',
    'db[!1]*',
    'web[12]x*',
    '[dc]*',
    '*e*b*1',
    'eu.*',
  )
  const regex = fc.constantFrom('~web\\d$', '~b', '~(web|db)1', '~.*2', '~(?i)web3')
  const subscript = fc.constantFrom('web[0]', 'web[-1]', 'db[1:2]', 'web[1:]', 'db[0:9]', 'db[0:0]')
  const part = fc
    .tuple(fc.constantFrom('', '', '!', '&'), fc.oneof(name, glob, regex, subscript))
    .map((pair) => pair.join(''))
  const pattern = fc
    .tuple(fc.array(part, { minLength: 1, maxLength: 4 }), fc.constantFrom(':', ',', ', '))
    .map(([parts, glue]) => parts.join(glue))
  let selecting = 0
  const same = async (text) => {
    const { body } = await exed.get('/target', { pattern: text })
    const ours = await matchHosts(text, source)
    selecting += Number(ours.length > 0)
    if (ours.toSorted().join() !== body.toSorted().join()) throw new Error(`${ours.join()} and not ${body}`)
  }
  await t.resolves(fc.assert(fc.asyncProperty(pattern, same), { seed: 15, numRuns: 400 }))
  t.ok(selecting > 150)
})

t.test('a pattern that is broken, or would take for ever, is refused', async (t) => {
  const long = { ...source, hosts: ['a'.repeat(60)] }
  await t.rejects(matchHosts('~(', source), { code: 'bad_parameter', message: /not usable/ })
  await t.rejects(matchHosts('~(a+)+b', long), { code: 'bad_parameter', message: /takes more than/ })
  await t.rejects(matchHosts(`a,${'['.repeat(1e6)}`, long), { message: /takes more than/ })
  for (const sign of '[:') t.strictSame(patternParts(`a${sign.repeat(1e6)}z`), ['a', 'z'])
  const confined = { allow: [`playbook:${'*a'.repeat(30)}*b`] }
  t.notOk(may(confined, { work: { operate: 'playbook', params: { playbook: long.hosts[0] } } }))
  t.notOk(globToRegExp(`${'*a'.repeat(30)}*b`).test(long.hosts[0]), 'a glob never does')
})
