import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { redactUrls, whyFailed } from '@exed/core'
import fc from 'fast-check'
import t from 'tap'
import { Keyring } from '../dist/keyring.js'
import { Masker } from '../dist/masker.js'

t.test('masking chunk by chunk gives what masking the whole gives', async (t) => {
  const text = (minLength) => fc.string({ unit: fc.constantFrom('a', 'b', '.'), minLength, maxLength: 6 })
  const property = fc.property(
    fc.array(text(1), { minLength: 1, maxLength: 3 }),
    fc.array(text(0)),
    (secrets, chunks) => {
      const masker = new Masker(secrets)
      let [shown, held] = ['', '']
      for (const chunk of chunks) {
        const next = masker.chunk(held + chunk)
        shown += next.ready
        held = next.held
      }
      shown += masker.text(held)
      return shown === masker.text(chunks.join('')) && secrets.every((secret) => !shown.includes(secret))
    },
  )
  t.doesNotThrow(() => fc.assert(property, { seed: 20_260_101, numRuns: 1000 }))
})

t.test('URLs lose their passwords and tokens, and nothing else', async (t) => {
  for (const [text, shown = text] of [
    ["git clone 'https://me:p@ss@host/a@b'", "git clone 'https://me:********@host/a@b'"],
    ['redis://:pw@host', 'redis://:********@host'],
    [`https://${'t'.repeat(30)}@host/x`, 'https://********@host/x'],
    ['ssh://git@host:22/x'],
    ['http://host:8080/a@b me@example.com'],
  ]) {
    t.equal(redactUrls(text), shown, text)
  }
})

t.test('what an earlier key sealed still opens, and what was tampered with does not', async (t) => {
  const sealed = new Keyring(['old']).seal({ a: 1 })
  t.strictSame(new Keyring(['new', 'old']).open(sealed), { a: 1 })
  t.throws(() => new Keyring(['new']).open(sealed), /key that this process lacks/)
  t.throws(() => new Keyring(['old']).open(`${sealed}AA`), /unable to authenticate/)
})

t.test('a large secret is masked like any other', async (t) => {
  const secret = randomBytes(100_000).toString('base64')
  const masker = new Masker([secret])
  t.equal(masker.text(`a ${secret} b`), 'a ******** b')
  t.strictSame(masker.chunk(`a ${secret.slice(0, 50_000)}`), { ready: 'a ', held: secret.slice(0, 50_000) })
})

t.test('half a secret at a cut does not reach the reason for a failure', async (t) => {
  t.equal(whyFailed({ rtc: 1, stdout: '', stderr: 'first\nkey=half-a-sec', truncated: true }), 'first')
})

t.test('base64 is masked wherever the secret stands in what was encoded', async (t) => {
  for (const text of ['', 'a', 'ab', 'user:'].flatMap((before) => [
    `${before}hunter2-x`,
    `${before}hunter2-x\n`,
  ])) {
    t.match(new Masker(['hunter2-x']).text(btoa(text)), /^\w{0,7}\*{8}[\w=]{0,4}$/)
  }
})

t.test(
  "a secret is masked in Python's repr, in JSON within JSON, and in each within the other",
  async (t) => {
    const unit = fc.constantFrom("'", '"', '\\', '\n', '\u0001', '\u00a0', 'é', '😀', ' ', 'x')
    const secrets = fc
      .sample(fc.string({ unit, maxLength: 5 }), { seed: 13, numRuns: 150 })
      .map((middle) => `zz${middle}zz`)
    const script = `import json, shlex, sys
ways = [repr, json.dumps, lambda text: json.dumps(text, ensure_ascii=False), lambda text: repr(text.encode()), shlex.quote]
print(json.dumps([[outer(inner(before + secret)) for before in ("", '"') for inner in ways for outer in [str, *ways]]
                  for secret in json.load(sys.stdin)]))`
    const written = JSON.parse(execFileSync('python3', ['-c', script], { input: JSON.stringify(secrets) }))
    const maskers = secrets.map((secret) => new Masker([secret]))
    const shown = maskers.flatMap((masker, index) => written[index].map((text) => masker.text(text)))
    t.strictSame(
      shown.filter((text) => text.includes('zz')),
      [],
    )
  },
)

t.test('where the new side of a diff holds a secret, what goes of the old side is hidden', async (t) => {
  const masked = (diff) =>
    new Masker(['new-secret']).entry({ status: 5, result: { results: [{ diff }] } }).result.results[0].diff
  const GONE = '(hidden, since it may be an old secret)'
  t.strictSame(masked([{ before: 'user=a\nkey=old-secret\n', after: 'user=a\nkey=new-secret\n' }]), [
    { before: `user=a\n${GONE}\n`, after: 'user=a\nkey=********\n' },
  ])
  t.strictSame(
    masked({
      before: { user: 'a', keys: ['old-secret'], pin: 1234 },
      after: { user: 'a', keys: ['new-secret'] },
    }).before,
    { user: 'a', keys: [GONE], pin: GONE },
  )
  t.equal(
    masked({ prepared: '--- a\n+++ b\n@@ -1,2 +1 @@\n-old-secret\n--- old-secret\n+new-secret' }).prepared,
    `--- a\n+++ b\n@@ -1,2 +1 @@\n-${GONE}\n-${GONE}\n+********`,
  )
  t.equal(
    masked({ before: 'key=old', after: 'key=$REDACTED$' }).before,
    GONE,
    'also for what Ansible has masked',
  )
  t.strictSame(masked({ before: 'password: old\npool=1', after: 'password: old\npool=2' }), {
    before: 'password: ********\npool=1',
    after: 'password: ********\npool=2',
  })
  const open = { before: 'port=80\n', after: '# ****************\nport=81\n' }
  t.strictSame(masked(open), open)
})
