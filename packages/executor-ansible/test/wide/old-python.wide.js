import t from 'tap'
import { findPython } from '../../../../scripts/setup/pythons.js'
import { MINOR } from '../release.js'
import { setUp } from '../variants.js'

// The oldest that the helper runs on, and that this Ansible can manage.
const oldest = MINOR <= 16 ? 6 : 9
const python = [0, 1, 2, 3, 4, 5].map((later) => findPython(`3.${oldest + later}`)).find(Boolean)
const { fleet, exed } = await setUp(t)
fleet.write('host_vars/web1.json', JSON.stringify({ ansible_python_interpreter: python }))

await t.test(`each module draws its own random numbers, on ${python}`, async (t) => {
  fleet.write(
    'playbooks/roles/dice/library/dice.py',
    `#!/usr/bin/python
import random
from ansible.module_utils.basic import AnsibleModule
AnsibleModule({}).exit_json(drawn=random.random(), process=open("/proc/self/comm").read())
`,
  )
  fleet.role('dice', [{ dice: {}, loop: [1, 2, 3] }])
  const { results } = (await exed.run('/deploy', { targets: ['web1'], role: 'dice' })).return_data.web1.at(
    -1,
  ).result
  t.match(results[0].process, /^exed-/, 'it ran in a fork of the helper')
  t.equal(new Set(results.map(({ drawn }) => drawn)).size, 3, 'three runs draw three numbers')
})
