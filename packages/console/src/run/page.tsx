import { pathOf } from '@exed/client'
import { foldHosts, plural, stringifyExact } from '@exed/client/format'
import type { Job, Preview as Checked } from '@exed/core'
import { useEffect, useState } from 'preact/hooks'
import { useAction } from '../load.js'
import { Confirm, Heading, Problem } from '../parts/basics.js'
import { Warnings } from '../parts/warnings.js'
import { link, type Query, type Route } from '../route.js'
import { useSession } from '../session.js'
import { API_URL } from '../token.js'
import { queryFor } from './address.js'
import { Chooser, type FormProps, Preview, RequestFields, useRequest } from './form.js'
import type { Choice } from './operations.js'
import { asCurl, readExactly } from './request.js'
import { withoutSecrets } from './secrets.js'
import { Summary } from './summary.js'

function Form(props: FormProps) {
  const { choice } = props
  const { client, principal, token, project, projects } = useSession()
  const { operation, schema, dryRun } = choice
  const request = useRequest(props)
  const { targets, hosts, preview, fields, mistake, isReady, bodyFor } = request
  const [confirming, setConfirming] = useState<Checked & { body: object }>()
  const [copied, setCopied] = useState('')
  const { busy, error, act, dismiss } = useAction()
  const shown = {
    ...(withoutSecrets(bodyFor(targets), schema) as object),
    ...(project !== 'default' && { project }),
  }
  const curl = asCurl(API_URL + pathOf(operation), shown, token !== undefined)
  const ready = isReady && !busy

  // The hosts that were shown and confirmed, not whatever the pattern selects a moment later. But a
  // playbook's targets also say whether its plays for the controller, and for hosts that it makes, run.
  const body = bodyFor(operation === 'playbook' ? targets : hosts)
  // A refusal is of the request as it was.
  useEffect(() => dismiss(), [stringifyExact(body)])
  const start = (sent: object, tab?: string) =>
    act(async () => location.assign(link(`jobs/${await client.submit(operation, sent as never)}`, { tab })))

  function onSubmit(event: SubmitEvent): void {
    event.preventDefault()
    if (event.submitter?.id === 'dry-run')
      start(
        { ...body, check: true, ...(schema.properties?.diff && { diff: true }) },
        schema.properties?.diff && 'diffs',
      )
    else act(async () => setConfirming({ ...(await client.preview(operation, body as never)), body }))
  }

  function onAnswer(yes: boolean): void {
    setConfirming(undefined)
    if (yes) start(confirming!.body)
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
        <RequestFields request={request} />
        <Problem error={mistake ?? error} />
        <div class="actions">
          <button type="submit" class="primary" disabled={!ready}>
            {fields.check ? 'Try' : 'Run'}
            {hosts.length > 0 && ` on ${plural(hosts.length, 'host')}`}
          </button>
          {dryRun && !fields.check && (
            <button type="submit" id="dry-run" disabled={!ready}>
              Plan
            </button>
          )}
        </div>
      </form>
      <Preview request={request}>
        <header>
          <h2>As curl</h2>
          <button type="button" onClick={() => act(copy)}>
            {copied === curl ? 'Copied' : 'Copy'}
          </button>
        </header>
        <pre id="curl" tabindex={0}>
          {curl}
        </pre>
      </Preview>
      {confirming && (
        <Confirm
          title={`Run ${choice.runbook?.title ?? choice.runbook?.name ?? `on ${plural(confirming.hosts.length, 'host')}`}${projects.length > 1 ? ` of ${project}` : ''}?`}
          verb={principal.needs_approval ? 'Ask for approval' : 'Run it'}
          onAnswer={onAnswer}
        >
          <p>
            <b>{choice.title}</b> on {foldHosts(confirming.hosts) || 'the hosts that its steps find'}
          </p>
          <Warnings texts={[...(preview.data?.warnings ?? []), ...confirming.warnings]} />
          <Summary schema={schema} fields={confirming.body} />
        </Confirm>
      )}
    </div>
  )
}

export function RunPage({ query }: Route) {
  const { client } = useSession()
  async function recall(choices: Choice[]): Promise<Query | undefined> {
    const job = await readExactly<Job>(client, `/jobs/${encodeURIComponent(query.again!)}`)
    const { operate, operate_args, patterns, targets, ref, slices, pool } = job
    return queryFor(choices, operate, {
      ...operate_args,
      targets: patterns ?? targets,
      ref,
      slices,
      pool: pool === 'default' ? undefined : pool,
    })
  }
  return (
    <>
      <Heading title="Run" />
      <Chooser view="run" query={query} recall={query.again ? recall : undefined} Form={Form} />
    </>
  )
}
