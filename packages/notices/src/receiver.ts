import { validateHeaderName, validateHeaderValue } from 'node:http'
import { urlMisfit, type Webhook } from '@exed/config'
import { Credential } from '@exed/core/credentials'
import { childEnvironment } from '@exed/core/launcher'

/** A webhook with what its files hold. */
export interface Receiver extends Webhook {
  headers: Record<string, string>
}

/** Those that are neither blank nor comments. */
async function linesOf(key: string, path: string): Promise<string[]> {
  const text = await new Credential(key, path).read(() => ({ env: childEnvironment() }))
  return text.split('\n').flatMap((line) => (/^\s*(#|$)/.test(line) ? [] : line.trim()))
}

async function headersIn(path: string): Promise<Record<string, string>> {
  const pairs = (await linesOf('headers_file', path)).map((line) => {
    const [, name = '', value = ''] = /^(.*?):\s*(.*)$/.exec(line) ?? []
    try {
      validateHeaderName(name)
      validateHeaderValue(name, value)
    } catch {
      throw new Error(`headers_file ${path}: expected lines of "Name: value"`)
    }
    return [name.toLowerCase(), value] as const
  })
  return Object.fromEntries(pairs)
}

export async function receiverOf(webhook: Webhook): Promise<Receiver> {
  const { url_file, headers_file } = webhook
  const lines = url_file ? await linesOf('url_file', url_file) : [webhook.url]
  const misfit = lines.length === 1 ? urlMisfit(webhook, lines[0]!) : 'expected one line'
  if (misfit) throw new Error(`url_file ${url_file}: ${misfit}`)
  return { ...webhook, url: lines[0]!, headers: headers_file ? await headersIn(headers_file) : {} }
}
