import { execFileSync } from 'node:child_process'
import { quote } from '@exed/core'
import fc from 'fast-check'
import t from 'tap'
import { parseEnvironment } from '../dist/credentials/environment.js'

t.test('an environment file reads as in a shell', async (t) => {
  const text = `# The cloud

export A=plain # why
B='single # "quoted"'
C="one\\"two\\\\ \\$HOME"
D=
E=base64/+==
F="several
lines"
G=with#mark
H= # fill this in
set -a
export I=1 J="two words" # both
K=one\\ two
L="a"b'c d'; export L
export M=--name="a b"
export N=first\\
second
O=~/.aws/config
P="joined \\
line"
export Q=a\\$b;
R='$HOME'
export A B`
  const printed = execFileSync('sh', ['-ac', `${text}\nenv -0`], { encoding: 'utf8' })
  const inShell = [...printed.matchAll(/(?<=^|\0)([A-R])=([^\0]*)/g)].map((pair) => pair.slice(1))
  t.strictSame(parseEnvironment(text), Object.fromEntries(inShell))
  t.strictSame(parseEnvironment('A = $(id) $B'), { A: '$(id) $B' }, 'but nothing is expanded')
})

t.test('a value that only resembles shell stays as it is', async (t) => {
  for (const value of [
    'pa$word',
    '$2y$10$abc',
    'CORP\\ann',
    'C:\\dir\\',
    "it's",
    '#x',
    '{"a": "b"}',
    '-o A=b',
    'a=1;b=2;',
    'DRIVER=FreeTDS; SERVER=db; PWD=x',
    'l’été – 2',
  ])
    t.strictSame(parseEnvironment(`A=${value}\nB=1`), { A: value, B: '1' }, value)
  for (const value of ['two words', 'CORP\\ann', "it's", '{"a":"b"}', '-o A=b', 'p&s;s|<'])
    t.strictSame(parseEnvironment(`export A=${value}\nB='1'`), { A: value, B: '1' }, `exported: ${value}`)
  t.strictSame(
    parseEnvironment('A=~/${x}$(y)\\ z', true),
    { A: '~/${x}$(y)\\ z' },
    'as does all that a program prints bare',
  )
})

t.test('what takes a shell, or came with pasting, is an error with its key', async (t) => {
  for (const [line, cause] of [
    ...[
      'A=$A:/hunter',
      'A=$HOME/hunter',
      'A="${C}/hunter"',
      'A=$B/hunter',
      'A=$(cat hunter)',
      'A=`cat hunter`',
      'export A=x$hunter',
      "export A=$'hunter'",
    ].map((shell) => [shell, 'A has a "$" or "`" that a shell would expand']),
    ['A=hunter C=2', 'A is followed by another assignment'],
    ['A=“hunter”', 'A has a curly quote (U+201C)'],
    ['A="hunter\u200b"', 'A has a zero-width space (U+200B)'],
    ['A=hunter\u00a0two', 'A has a no-break space (U+00A0)'],
    ['A=–hunter', 'A has a typographic dash (U+2013)'],
    ['export\u00a0A=hunter', 'expected NAME=value for A, but the line has a no-break space'],
    ['\ufeffA=hunter', 'expected NAME=value for A, but the line has a byte-order mark'],
    ['source hunter', 'expected NAME=value, with'],
  ]) {
    const { message } = t.throws(() => parseEnvironment(`B=1\n${line}\n`), line)
    t.ok(message?.startsWith(`line 2: ${cause}`) && !message.includes('hunter'), message)
  }
})

t.test('any value survives in quotes, as a program that prints the file would write it', async (t) => {
  const value = fc.string({ unit: fc.constantFrom(...'ab #=\'"\\$`\né') })
  const property = fc.property(value, (A) => parseEnvironment(`A=${quote(A)}\nB=1`).A === A)
  t.doesNotThrow(() => fc.assert(property, { seed: 1 }))
})

t.test('an error has the number of the line, and none of its text', async (t) => {
  for (const line of ['hunter22', 'A="hunter22', 'A = "hunter22', '1A=hunter22'])
    t.throws(() => parseEnvironment(`B=1\n${line}\n`), /^line 2: expected NAME=value[^2]*$/, line)
})
