// A sample. The wide tests run them all, on several versions of Ansible.
import t from 'tap'
import { CASES } from './differential/cases.js'
import { differential } from './differential/suite.js'

const SAMPLE =
  /: add_host$|: any_errors_fatal$|: delegation|listen|rescue that fails|loop_control|caller's values|vaulted|warnings|module can end/

t.ok(CASES.length >= 60, `there are ${CASES.length} playbooks`)
await differential(
  t,
  CASES.filter(({ name }) => SAMPLE.test(name)),
)
