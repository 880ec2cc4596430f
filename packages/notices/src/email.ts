import type { Webhook } from '@exed/runtime'
import { createTransport } from 'nodemailer'
import { TIMEOUT_MS } from './http.js'
import type { Message } from './message.js'

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i

function withDefaults(given: string): string {
  const url = new URL(given)
  // The library would send a password in clear to a server that offers no TLS.
  const defaults = {
    requireTLS: url.password !== '' && !LOOPBACK.test(url.hostname),
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  }
  for (const [name, value] of Object.entries(defaults))
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value))
  return url.href
}

/** As plain text only. A mail that is sent twice has the same Message-ID. */
export async function sendMail(
  { name, url, from, to }: Webhook,
  id: string,
  message: Message,
): Promise<void> {
  const { outcome, subject, lines, links } = message
  await createTransport(withDefaults(url)).sendMail({
    from,
    to,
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
  })
}
