// How EXEd proves to a provider which client it is.
import type { Provider } from '@exed/access'
import * as openid from 'openid-client'

/** The library also escapes "-", "." and "_", which Gitea and GitLab do not undo. Left alone, they mean the same to all. */
const formEncoded = (text: string) => encodeURIComponent(text).replaceAll('%20', '+')

export function clientAuthentication(
  { client_id = '', client_auth }: Provider,
  secret?: string,
): openid.ClientAuth {
  if (secret === undefined) return openid.None()
  return (server, client, body, headers) => {
    const methods = server.token_endpoint_auth_methods_supported ?? ['client_secret_basic']
    // Providers disagree on what to undo in the header, but read the body alike.
    const suitsHeader = methods.includes('client_secret_basic') && /^[A-Za-z\d]+$/.test(client_id)
    const method = client_auth ?? (!suitsHeader && methods.includes('client_secret_post') ? 'post' : 'basic')
    if (method === 'post') return openid.ClientSecretPost(secret)(server, client, body, headers)
    headers.set('authorization', `Basic ${btoa(`${formEncoded(client_id)}:${formEncoded(secret)}`)}`)
  }
}
