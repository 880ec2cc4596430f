import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { mustRun } from '@exed/testkit'
import t from 'tap'
import { KeyAgent } from '../dist/credentials/agent.js'

const directory = t.testdir()
const withoutComment = (file) => readFileSync(file, 'utf8').split(' ')[1]

async function makeKey(name) {
  const file = join(directory, name)
  await mustRun(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', file])
  return { file, text: readFileSync(file, 'utf8').trim(), publicKey: withoutComment(`${file}.pub`) }
}

function holding(t) {
  const agent = new KeyAgent()
  t.teardown(() => agent.close())
  return async (text, passphrase) => withoutComment((await agent.hold(text, passphrase)).publicKey)
}

await t.test('a key that comes back with a new passphrase is used, not the one in between', async (t) => {
  const hold = holding(t)
  const [first, second] = [await makeKey('first'), await makeKey('second')]
  t.equal(await hold(first.text), first.publicKey)
  t.equal(await hold(second.text), second.publicKey)
  await mustRun(['ssh-keygen', '-q', '-p', '-a', '1', '-N', 'a new phrase', '-f', first.file])
  t.equal(await hold(readFileSync(first.file, 'utf8').trim(), 'a new phrase'), first.publicKey)
})

await t.test('keys that are added at once are not taken for each other', async (t) => {
  const hold = holding(t)
  const keys = await Promise.all(['a', 'b', 'c', 'd'].map(makeKey))
  t.same(
    await Promise.all(keys.map(({ text }) => hold(text))),
    keys.map(({ publicKey }) => publicKey),
  )
})
