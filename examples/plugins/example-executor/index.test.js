import { after, test } from 'node:test'
import { CONFORMANCE, Fleet } from '@exed/testkit'

const executor = 'example-executor'
const fleet = await Fleet.create({ local: true })
after(() => fleet.close())
fleet.addPlugin(new URL('.', import.meta.url))
const exed = await fleet.start('up', { runner: { executor } })

await Promise.all(
  Object.entries(CONFORMANCE).map(([name, check]) => test(name, () => check({ fleet, exed, executor }))),
)
