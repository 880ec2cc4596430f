import { isOnLoopback, type Webhook } from '@exed/config'
import { messageOf } from '@exed/core'
import type { Notice } from '@exed/store'
import { createTransport } from 'nodemailer'
import { TIMEOUT_MS } from './http.js'
import type { Message } from './message.js'
import { NotDelivered } from './not-delivered.js'

function withDefaults({ url: given, starttls }: Webhook): string {
  const url = new URL(given)
  // The library would send a password in clear to a server that offers no TLS.
  const defaults = {
    requireTLS: url.password !== '' && !isOnLoopback(given),
    ignoreTLS: !starttls,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  }
  for (const [name, value] of Object.entries(defaults))
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value))
  return url.href
}

/** As plain text only. A mail that is sent twice has the same Message-ID. */
export async function sendMail(webhook: Webhook, { id, owed }: Notice, message: Message): Promise<void> {
  const { outcome, subject, lines, links } = message
  const { name, from, to } = webhook
  const mail = {
    from,
    to,
    envelope: owed && { from, to: owed },
    messageId: `<${id}.${name}@exed>`,
    headers: { 'Auto-Submitted': 'auto-generated' },
    subject: `[EXEd] ${outcome}: ${subject}`,
    text: [
      `${outcome}: ${subject}`,
      ...lines,
      '',
      ...links.map((link) => `${link.label}: ${link.url}`),
      '',
    ].join('\n'),
  }
  const { rejected, rejectedErrors = [] } = await createTransport(withDefaults(webhook))
    .sendMail(mail)
    .catch((error: unknown) => {
      throw new Error(messageOf(error) + remedyFor(webhook, messageOf(error)))
    })
  if (rejected.length === 0) return
  // The library calls it a success if any one recipient was taken.
  const refusals = rejectedErrors.map(({ recipient, response }) => `${recipient} got ${response}`)
  throw new NotDelivered(refusals.join('; '), { owed: rejected })
}

function remedyFor({ url }: Webhook, complaint: string): string {
  if (!/certificate|altnames/i.test(complaint)) return ''
  return isOnLoopback(url) && /^smtp:/i.test(url)
    ? '; for a mail server on this machine, set starttls = false'
    : '; NODE_EXTRA_CA_CERTS names a file of further certificates to trust'
}
