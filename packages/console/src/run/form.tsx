import { foldHosts, plural } from '@exed/client/format'
import type { ComponentChildren as Children, ComponentType } from 'preact'
import { useEffect, useMemo, useRef } from 'preact/hooks'
import { useLoad } from '../load.js'
import { Await, Empty, Problem } from '../parts/basics.js'
import { Filter } from '../parts/filters.js'
import { Warnings } from '../parts/warnings.js'
import { link, type Query, setQuery } from '../route.js'
import { useSession } from '../session.js'
import { formAt, prefill, schemaAt, targetsIn } from './address.js'
import { Fields } from './fields.js'
import { labelOf } from './labels.js'
import { type Choice, loadChoices } from './operations.js'
import { Outline } from './outline.js'
import { valueOf } from './request.js'
import { type Kept, useKept } from './secrets.js'

const USUAL = new Set(
  'cmd name state graceful enabled filter role partial playbook tags skip_tags extra_vars module args taskopts appname revision rollback extra_opts inputs'.split(
    ' ',
  ),
)

export interface FormProps {
  choice: Choice
  query: Query
  kept: Kept
}

/** A request as the form has it, and the hosts that it would reach. */
export function useRequest({ choice, query, kept }: FormProps) {
  const { client } = useSession()
  const form = formAt(choice, query, kept)
  const {
    texts,
    missing: [masked],
  } = form
  useEffect(() => prefill(choice, query), [choice.id])
  const typed = choice.runbook ? [] : targetsIn(query.targets)
  const ref = texts.ref?.trim() || undefined
  const pattern = typed.join(',')
  const preview = useLoad(
    async () => (pattern ? client.selection(pattern, ref) : undefined),
    [pattern, ref],
    {
      afterMs: 200,
    },
  )
  // A playbook may name the controller, though the inventory lacks it.
  const controller =
    choice.operation === 'playbook' && /(^|[,:])\s*localhost\s*($|[,:])/.test(pattern) ? ['localhost'] : []
  const hosts = preview.data ? [...new Set([...preview.data.hosts, ...controller])] : []
  // A pattern that goes beyond the token's hosts would be refused as a whole.
  const targets = preview.data?.isPartial ? hosts : typed
  let fields: Record<string, unknown> = {}
  let mistake: Error | undefined
  try {
    fields = { ...choice.fixed, ...(valueOf(choice.schema, texts) as object) }
    if (masked)
      throw new Error(
        `${labelOf(masked, schemaAt(choice.schema, masked))}: type the secret again, since it is never kept`,
      )
  } catch (thrown) {
    mistake = thrown as Error
  }
  const isReady = !mistake && (hosts.length > 0 || choice.runbook !== undefined)
  const bodyFor = (own: string[]) => ({ ...(!choice.runbook && { targets: own }), ...fields })
  return { ...form, choice, typed, targets, hosts, preview, fields, mistake, isReady, bodyFor }
}

export type Request = ReturnType<typeof useRequest>

/** `except` are the fields that the page has its own controls for. */
export function RequestFields({ request, except = [] }: { request: Request; except?: string[] }) {
  const { choice, texts, onText, missing, goWithout } = request
  const { client } = useSession()
  const known = useLoad(
    async () => ({ role: await client.list('roles'), playbook: await client.list('playbooks') }),
    [],
  )
  const names = Object.keys(choice.schema.properties ?? {})
  // Nothing that a link has filled in stays out of sight.
  const isFilled = (name: string) => Boolean(texts[name]) || missing.includes(name)
  const first = useMemo(() => names.filter((name) => USUAL.has(name) || isFilled(name)), [])
  const isOffered = (name: string) => !except.includes(name)
  const seldom = names.filter((name) => !first.includes(name) && isOffered(name))
  const wasOpened = useRef(false)
  wasOpened.current ||= seldom.some(isFilled)
  const shared = { schema: choice.schema, texts, onText, suggestions: known.data ?? {} }
  return (
    <>
      {choice.description && <p class="muted">{choice.description}</p>}
      <Fields {...shared} names={first.filter(isOffered)} />
      <details open={wasOpened.current}>
        <summary>More options</summary>
        <Fields {...shared} names={seldom} />
      </details>
      {missing.length > 0 && (
        <p class="muted">
          This request had secrets.{' '}
          <button type="button" class="more" onClick={goWithout}>
            Go on without them
          </button>
        </p>
      )}
    </>
  )
}

export function Preview({
  request: { choice, typed, hosts, preview },
  children,
}: {
  request: Request
  children?: Children
}) {
  if (choice.runbook) {
    return (
      <aside class="card panel" aria-label="Preview">
        <Outline runbook={choice.runbook} />
        {children}
      </aside>
    )
  }
  const hint =
    typed.length > 0
      ? preview.data && 'No host matches this pattern.'
      : 'Type a host, a group or a pattern above.'
  return (
    <aside class="card panel" aria-label="Preview">
      <header>
        <h2 aria-live="polite">
          {typed.length > 0 && preview.data ? plural(hosts.length, 'host') : 'Hosts'}
        </h2>
      </header>
      <Problem error={preview.error} />
      <p class={hosts.length > 0 ? '' : 'muted'}>{foldHosts(hosts) || hint}</p>
      <Warnings texts={preview.data?.warnings} />
      {preview.data?.isPartial && hosts.length > 0 && (
        <p class="muted">
          The pattern also has hosts that are not yours, so the request lists these by name.
        </p>
      )}
      {children}
    </aside>
  )
}

interface ChooserProps {
  view: string
  query: Query
  /** Gives the address of the form, if it is to be filled in from something stored. */
  recall?: (choices: Choice[]) => Promise<Query | undefined>
  Form: ComponentType<FormProps>
}

function Recall({ view, choices, recall }: Pick<ChooserProps, 'view' | 'recall'> & { choices: Choice[] }) {
  const loaded = useLoad(async () => ({ query: await recall!(choices) }), [])
  useEffect(() => {
    if (loaded.data?.query) location.replace(link(view, loaded.data.query))
  }, [loaded.data])
  return (
    <Await loaded={loaded}>{({ query }) => !query && <Empty title="This token cannot run that" />}</Await>
  )
}

function Completed({ choice, children }: { choice: Choice; children: (whole: Choice) => Children }) {
  const loaded = useLoad(async () => choice.withChoices?.() ?? choice, [])
  return choice.withChoices ? <Await loaded={loaded}>{children}</Await> : <>{children(choice)}</>
}

/** The choice of hosts and of an operation, above that operation's form. */
export function Chooser({ view, query, recall, Form }: ChooserProps) {
  const { client, principal } = useSession()
  const keptFor = useKept()
  return (
    <Await loaded={useLoad(() => loadChoices(client, principal), [])}>
      {(choices) => {
        if (recall) return <Recall view={view} choices={choices} recall={recall} />
        const choice = choices.find(({ id }) => id === query.what) ?? choices[0]
        if (query.what?.startsWith('runbook:') && choice?.id !== query.what)
          return <Empty title="That runbook is missing, broken, or not for this token" />
        if (!choice) return <Empty title="This token may run nothing here" />
        return (
          <>
            <div class="filters">
              {!choice.runbook && (
                <Filter label="Hosts" name="targets" query={query} placeholder="web*:!web3" />
              )}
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
            <Completed key={choice.id} choice={choice}>
              {(whole) => <Form choice={whole} query={query} kept={keptFor(choice.id)} />}
            </Completed>
          </>
        )
      }}
    </Await>
  )
}
