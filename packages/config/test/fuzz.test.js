import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { damaged, holds } from '../../../test/support/fuzz.js'
import { configFrom, ConfigSource } from '../dist/index.js'

t.test('a config is read, or refused with a reason for the operator', async (t) => {
  const line = fc.constantFrom(
    '[api]',
    '[runner]',
    '[webhook.a]',
    'listen_port = 80',
    'jobs: "2" # two',
    'retention = 1.5d',
    'max_history = 1 GiB',
    'redis_url = redis://:p@h:1/2',
    'redis_url = redis+sentinel://a:1,b/c',
    'url = http://a',
    'secret = whsec_YQ==',
  )
  const texts = fc.array(line).map((lines) => `[runner]\n${lines.join('\n')}`)
  holds(
    t,
    damaged(texts, ['[', ']', '=', ':', '"', "'", '\r', '\n', ' ;', '%', '__proto__', 'constructor']),
    (text) => {
      try {
        assert.ok(Number.isInteger(configFrom(new ConfigSource('exed.conf', text, {})).runner.jobs))
      } catch (error) {
        assert.equal(error.name, 'StartupError', error.stack)
        assert.match(error.message, /^exed.conf/)
      }
    },
  )
})
