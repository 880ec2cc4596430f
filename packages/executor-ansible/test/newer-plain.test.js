import t from 'tap'
import { stopping } from './suites/stopping.js'
import { ANSIBLE_2_19, setUp } from './variants.js'

// From 2.19 Ansible's workers leave the process group, and here no link helps to stop them.
await stopping(
  t,
  await setUp(t, { env: ANSIBLE_2_19, conf: { ansible: { resident: false, accelerate: false } } }),
)
