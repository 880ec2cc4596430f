import { postJson } from './http.js'
import type { Message } from './message.js'
import type { Receiver } from './receiver.js'

const FENCE = '```'

/** In a code block nothing is a link or a mention, so the text must not be able to end the block. */
function escaped(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('`', "'")
}

export function sendToChat(receiver: Receiver, { outcome, subject, lines, links }: Message): Promise<void> {
  const head = `*${outcome}*: ${links.map((link) => `<${link.url}|${link.label}>`).join(', ')}`
  const text = [head, FENCE, ...[subject, ...lines].map(escaped), FENCE].join('\n')
  return postJson(receiver, JSON.stringify({ text, unfurl_links: false, unfurl_media: false }))
}
