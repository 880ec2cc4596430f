import t from 'tap'
import { Fleet } from '@exed/testkit'
import { lateHosts } from './suites/late-hosts.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await lateHosts(t, { fleet })
