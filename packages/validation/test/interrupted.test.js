import { withinTime } from '@exed/core/timing'
import { compileCheck } from '@exed/validation'
import t from 'tap'

await t.test('a compilation that was broken off spoils no later one', async (t) => {
  let isStalling = true
  const schema = {
    type: 'object',
    get required() {
      // As in a process that is frozen: time passes, and no CPU is used.
      if (isStalling && new Error().stack.includes('/ajv/dist/compile/validate/')) {
        isStalling = false
        for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)
      }
      return ['name']
    },
  }
  compileCheck({})
  const check = withinTime(500, () => compileCheck(schema))
  t.notOk(isStalling)
  t.throws(() => check({}), /name is required/)
})
