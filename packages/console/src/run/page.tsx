import { pathOf } from '@exed/client'
import { foldHosts, plural, type Schema, subjectOf } from '@exed/client/format'
import type { Job } from '@exed/core'
import { useState } from 'preact/hooks'
import { useAction } from '../load.js'
import { Confirm, Heading, Problem } from '../parts/basics.js'
import { link, type Query, type Route } from '../route.js'
import { useSession } from '../session.js'
import { API_URL } from '../token.js'
import { queryFor } from './address.js'
import { Chooser, Preview, RequestFields, useRequest } from './form.js'
import type { Choice } from './operations.js'
import { asCurl, readExactly } from './request.js'

function withoutSecrets(values: object, { properties = {} }: Schema): object {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, properties[name]?.secret ? '…' : value]),
  )
}

function Form({ choice, query }: { choice: Choice; query: Query }) {
  const { client, principal, token, project, projects } = useSession()
  const { operation, schema, dryRun } = choice
  const request = useRequest(choice, query)
  const { targets, hosts, fields, mistake, isReady, bodyFor } = request
  const [confirming, setConfirming] = useState(false)
  const [copied, setCopied] = useState('')
  const { busy, error, act } = useAction()
  const shown = {
    ...bodyFor(targets),
    ...(project !== 'default' && { project }),
    ...('become_password' in fields && { become_password: '…' }),
    ...('inputs' in fields && {
      inputs: withoutSecrets(fields.inputs as object, schema.properties!.inputs!),
    }),
  }
  const curl = asCurl(API_URL + pathOf(operation), shown, token !== undefined)
  const ready = isReady && !busy

  // The hosts that were shown and confirmed, not whatever the pattern selects a moment later. But a
  // playbook's targets also say whether its plays for the controller, and for hosts that it makes, run.
  const confirmed = operation === 'playbook' ? targets : hosts
  const start = (more = {}, tab?: string) =>
    act(async () =>
      location.assign(
        link(`jobs/${await client.submit(operation, { ...bodyFor(confirmed), ...more } as never)}`, { tab }),
      ),
    )

  function onSubmit(event: SubmitEvent): void {
    event.preventDefault()
    if (event.submitter?.id === 'dry-run')
      start(
        { check: true, ...(schema.properties?.diff && { diff: true }) },
        schema.properties?.diff && 'diffs',
      )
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
          title={`Run ${choice.runbook?.name ?? `on ${plural(hosts.length, 'host')}`}${projects.length > 1 ? ` of ${project}` : ''}?`}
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
      <Chooser view="run" query={query} recall={query.again ? recall : undefined}>
        {(choice) => <Form key={choice.id} choice={choice} query={query} />}
      </Chooser>
    </>
  )
}
