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
G=with#mark`
  const printed = execFileSync('sh', ['-ac', `${text}\nenv -0`], { encoding: 'utf8' })
  const inShell = [...printed.matchAll(/(?<=^|\0)([A-G])=([^\0]*)/g)].map((pair) => pair.slice(1))
  t.strictSame(parseEnvironment(text), Object.fromEntries(inShell))
  t.strictSame(parseEnvironment('A = $(id) $B'), { A: '$(id) $B' }, 'but nothing is expanded')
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
