import { pathOf } from '@exed/client'
import { foldHosts, plural, subjectOf } from '@exed/client/format'
import { useState } from 'preact/hooks'
import { useAction, useLoad } from '../load.js'
import { Await, Confirm, Empty, Heading, Problem } from '../parts/basics.js'
import { Filter } from '../parts/filters.js'
import { link, type Query, type Route, setQuery } from '../route.js'
import { API_URL, useSession } from '../session.js'
import { Fields } from './fields.js'
import { type Choice, loadChoices } from './operations.js'
import { asCurl, type Texts, valueOf } from './request.js'

const SELDOM = new Set([
  'on_conflict',
  'notify',
  'pool',
  'slices',
  'secret_vars',
  'timeout',
  'executor',
  'become',
  'become_user',
  'become_password',
  'ref',
  'diff',
  'taskname',
  'query',
])

// So that a form is as it was left on coming back from its dry run. In memory only, since it may hold secrets.
const drafts = new Map<string, Texts>()
export const forgetDrafts = () => drafts.clear()

function Form({ choice, query }: { choice: Choice; query: Query }) {
  const { client, principal, hasToken, project, projects } = useSession()
  const { id, operation, schema, fixed, dryRun } = choice
  const pattern = query.targets?.trim()
  const [texts, setTexts] = useState(drafts.get(id) ?? {})
  const [confirming, setConfirming] = useState(false)
  const [copied, setCopied] = useState('')
  const { busy, error, act } = useAction()
  const ref = texts.ref?.trim() || undefined
  const preview = useLoad(async () => (pattern ? client.hosts(pattern, ref) : []), [pattern, ref], {
    afterMs: 200,
  })
  const known = useLoad(
    async () => ({ role: await client.list('roles'), playbook: await client.list('playbooks') }),
    [],
  )
  const hosts = preview.data ?? []

  let fields: Record<string, unknown> = {}
  let mistake: Error | undefined
  try {
    fields = { ...fixed, ...(valueOf(schema, texts) as object) }
  } catch (thrown) {
    mistake = thrown as Error
  }
  const curl = asCurl(
    API_URL + pathOf(operation),
    {
      targets: [pattern ?? ''],
      ...(project !== 'default' && { project }),
      ...fields,
      ...(texts.become_password && { become_password: '…' }),
    },
    hasToken,
  )
  const ready = hosts.length > 0 && !mistake && !busy

  // The hosts that were shown and confirmed, not whatever the pattern selects a moment later.
  const start = (more = {}) =>
    act(async () =>
      location.assign(
        link(`jobs/${await client.submit(operation, { targets: hosts, ...fields, ...more } as never)}`),
      ),
    )
  const onText = (path: string, text: string) =>
    setTexts(drafts.set(id, { ...drafts.get(id), [path]: text }).get(id)!)
  const names = Object.keys(schema.properties ?? {})
  const shared = { schema, texts, onText, suggestions: known.data ?? {} }

  function onSubmit(event: SubmitEvent): void {
    event.preventDefault()
    if (event.submitter?.id === 'dry-run')
      start({ check: true, ...(names.includes('diff') && { diff: true }) })
    else setConfirming(true)
  }

  function onAnswer(yes: boolean): void {
    setConfirming(false)
    if (yes) start()
  }

  async function copy(): Promise<void> {
    // Browsers offer the clipboard only over HTTPS and on loopback.
    if (navigator.clipboard) await navigator.clipboard.writeText(curl)
    else {
      getSelection()?.selectAllChildren(document.getElementById('curl')!)
      document.execCommand('copy')
    }
    setCopied(curl)
  }

  return (
    <div class="split">
      <form class="card form" onSubmit={onSubmit}>
        {choice.description && <p class="muted">{choice.description}</p>}
        <Fields {...shared} names={names.filter((name) => !SELDOM.has(name))} />
        <details>
          <summary>More options</summary>
          <Fields {...shared} names={names.filter((name) => SELDOM.has(name))} />
        </details>
        <Problem error={mistake ?? error} />
        <div class="actions">
          <button type="submit" class="primary" disabled={!ready}>
            {hosts.length > 0 ? `Run on ${plural(hosts.length, 'host')}` : 'Run'}
          </button>
          {dryRun && (
            <button type="submit" id="dry-run" disabled={!ready}>
              Dry run
            </button>
          )}
        </div>
      </form>
      <aside class="card panel" aria-label="Preview">
        <header>
          <h2 aria-live="polite">{pattern && preview.data ? plural(hosts.length, 'host') : 'Hosts'}</h2>
        </header>
        <Problem error={preview.error} />
        <p class={hosts.length > 0 ? '' : 'muted'}>
          {foldHosts(hosts) ||
            (pattern
              ? preview.data && 'No host matches this pattern.'
              : 'Type a host, a group or a pattern above.')}
        </p>
        <header>
          <h2>As curl</h2>
          <button type="button" onClick={() => act(copy)}>
            {copied === curl ? 'Copied' : 'Copy'}
          </button>
        </header>
        <pre id="curl" tabindex={0}>
          {curl}
        </pre>
      </aside>
      {confirming && (
        <Confirm
          title={`Run on ${plural(hosts.length, 'host')}${projects.length > 1 ? ` of ${project}` : ''}?`}
          verb={principal.needs_approval ? 'Ask for approval' : 'Run it'}
          onAnswer={onAnswer}
        >
          <p>
            <b>{operation}</b> <code>{subjectOf({ operate_args: fields })}</code>
          </p>
          <p class="muted">{foldHosts(hosts)}</p>
        </Confirm>
      )}
    </div>
  )
}

export function RunPage({ query }: Route) {
  const { client, principal } = useSession()
  return (
    <>
      <Heading title="Run" />
      <Await loaded={useLoad(() => loadChoices(client, principal), [])}>
        {(choices) => {
          const choice = choices.find(({ id }) => id === query.what) ?? choices[0]
          if (!choice) return <Empty title="This token may run nothing here" />
          return (
            <>
              <div class="filters">
                <Filter label="Hosts" name="targets" query={query} placeholder="web*:!web3" />
                <label class="filter">
                  <span>Operation</span>
                  <select
                    value={choice.id}
                    onChange={({ currentTarget }) => setQuery({ what: currentTarget.value })}
                  >
                    {choices.map(({ id, title }) => (
                      <option key={id} value={id}>
                        {title}
                      </option>
                    ))}
                  </select>
                </label>
              </div>
              <Form key={choice.id} choice={choice} query={query} />
            </>
          )
        }}
      </Await>
    </>
  )
}
