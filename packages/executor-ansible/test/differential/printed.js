// Finds, for each line that ansible-playbook prints, its counterpart in EXEd's log.

/** Quotes, blanks and the spelling of Python's constants differ. */
const gist = (text) =>
  String(text)
    .toLowerCase()
    .replaceAll('none', 'null')
    .replace(/[^\p{L}\d]/gu, '')
const leaves = (value) =>
  typeof value === 'object' && value ? Object.values(value).flatMap(leaves) : [value]

function unfold(folded) {
  return folded.split(', ').flatMap((name) => {
    const [, before, ranges, after] = /^(.*)\[([\d,-]+)\](.*)$/.exec(name) ?? []
    if (!ranges) return name
    return ranges.split(',').flatMap((range) => {
      const [first, last = first] = range.split('-').map(Number)
      return Array.from({ length: last - first + 1 }, (_, index) => `${before}${first + index}${after}`)
    })
  })
}

/** A row for each host of each result. */
function rowsOf(log) {
  const rows = []
  let [play, step, latest] = ['', '', []]
  for (const line of log.split('\n')) {
    if (line.startsWith('    ')) for (const row of latest) row.body += `${line.slice(4)}\n`
    else if (line.startsWith('  ')) {
      const [hosts, label = '', ...detail] = line.trim().split(/ {2,}/)
      latest = unfold(hosts).map((host) => ({ play, step, host, label, detail: detail.join(' '), body: '' }))
      rows.push(...latest)
    } else if (line.startsWith('PLAY')) play = line
    else if (line) step = line
  }
  return rows
}

const RESULT =
  /^(ok|changed|skipping|failed|fatal): \[(\S+?)(?: -> (.*?))?\](?:: (FAILED|UNREACHABLE)!)?(?: =>)?(?: \(item=(.*?)\))? *(?:=> (\{[^]*\}))?\s*$/
const WORDS = { skipping: 'skipped', fatal: 'failed' }
/** A heading with nothing under it, what the recap says too, and the headers of a diff. */
const NO_SUBSTANCE =
  /^(\s*$|NO MORE HOSTS LEFT|ASYNC (OK|FAILED)|--- before|\+\+\+ after|@@ |\\ No newline|An exception occurred)/

function missingFromResult(rows, [, word, host, delegate, kind, item, json]) {
  const label = kind === 'UNREACHABLE' ? 'unreachable' : (WORDS[word] ?? word)
  const value = json ? JSON.parse(json) : {}
  const isFailure = ['failed', 'unreachable'].includes(label)
  const { changed: _, ...shown } = value
  // The words for a closed port, and for a terminal that closes, depend on the connection.
  const texts =
    label === 'unreachable' ? [] : isFailure ? [value.msg, value.stdout, value.stderr] : [value.msg ?? shown]
  const wanted = leaves(texts)
    .filter((text) => text !== undefined)
    .map((text) => gist(String(text).replace(/(Shared c|C)onnection to \S+ closed\./, '')))
  const isHidden = /^(None|\(censored.*)$/.test(item)
  return !rows.some(
    (row) =>
      row.host === host &&
      row.label.startsWith(label) &&
      (item === undefined || isHidden || gist(row.detail).includes(gist(`item=${item}`))) &&
      (!delegate || row.detail.includes(delegate.split('(')[0])) &&
      wanted.every((text) => gist(row.body + row.detail).includes(text)),
  )
}

/** Also a line that it does not know, so that none is passed over. */
export function missingFromLog(printed, warnings, log, { inLockstep = true } = {}) {
  const all = rowsOf(log)
  const missing = warnings.filter((text) => !log.replace(/\s/g, '').includes(text))
  let [play, step] = ['', '']
  // A result's JSON may take several lines, and an error with its place in the file does.
  const statements =
    printed
      .replace(/^\[ERROR\]: [^]*?(?=^(fatal: \[|failed: \[|TASK|PLAY))/gm, '')
      .match(/^.*=> \{\n[^]*?^\}|^.+/gm) ?? []
  for (const line of statements) {
    // Ansible 2.14 sometimes calls a handler a task.
    const headings = [step, step.replace(/^TASK/, 'RUNNING HANDLER')]
    const rows = all.filter((row) => row.play === play && headings.includes(row.step))
    // For lines that have no heading of their own. With a free strategy they come under any step's.
    const has = (host, label, text) =>
      (inLockstep ? rows : all.filter((row) => row.play === play)).some(
        (row) => row.host === host && row.label.includes(label) && gist(row.detail).includes(gist(text)),
      )
    let found
    const is = (form) => (found = form.exec(line))
    let isThere = true
    if (is(/^(PLAY.*?) \*+$/)) play = found[1]
    else if (is(/^((?:TASK|RUNNING HANDLER) \[.*\]) \*+$/)) step = found[1]
    else if (is(RESULT)) isThere = !missingFromResult(rows, found)
    else if (is(/^\.\.\.ignoring/)) isThere = rows.some(({ label }) => label.includes('ignored'))
    else if (is(/^skipping: no hosts matched/))
      isThere = log.includes(`the play "${play.slice(6, -1)}" was left out`)
    else if (is(/^included: (?:.*\/)?(.*?) for (.*?)(?: => (.*))?$/))
      isThere = found[2].split(', ').every((host) => has(host, 'included', found[1] + (found[3] ?? '')))
    else if (is(/^FAILED - RETRYING: \[(\S+?)\].*\((\d+) retries left/))
      isThere = has(found[1], 'retrying', found[2])
    // How often it is asked depends on the moment.
    else if (is(/^ASYNC POLL on (\S+):/)) isThere = rows.some(({ host }) => host === found[1])
    else if (is(/^(\S+) +: (ok=.*)/))
      isThere = all.some(
        (row) => row.play === play && row.host === found[1] && gist(row.label) === gist(found[2]),
      )
    else if (is(NO_SUBSTANCE)) continue
    else
      isThere = rows.some(
        ({ body }) =>
          /^[-+ ]|^diff skipped/.test(line) &&
          gist(body).includes(gist(line.replace(/^diff skipped.*/, 'no diff'))),
      )
    if (!isThere) missing.push(`${step}: ${line}`)
  }
  return missing
}
