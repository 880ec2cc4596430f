// Loaded by the page at /docs, which needs a token for the description and for what is tried there.
import { Client } from '@exed/client'
import { render } from 'preact'
import { aboutServer, API_URL, findToken, forgetToken, keepToken } from './token.js'
import { SignIn } from './views/sign-in.js'

async function accept(given: string, onDevice?: boolean): Promise<string> {
  await new Client({ url: API_URL, token: given }).whoami()
  keepToken(given, onDevice)
  return given
}

function ask(why?: string): Promise<string> {
  const style = Object.assign(document.createElement('link'), {
    rel: 'stylesheet',
    href: `${API_URL}/ui/style.css`,
  })
  const cover = Object.assign(document.createElement('div'), { className: 'cover' })
  document.body.append(style, cover)
  return new Promise((resolve) => {
    async function onToken(given: string, onDevice?: boolean): Promise<void> {
      resolve(await accept(given, onDevice))
      render(null, cover)
      for (const element of [style, cover]) element.remove()
    }
    render(<SignIn why={why} onToken={onToken} />, cover)
  })
}

async function obtain(): Promise<string | undefined> {
  if (!(await aboutServer()).tokens) return undefined
  const found = await findToken()
  if (!found) return ask()
  return accept(found).catch((error: Error) => {
    forgetToken()
    return ask(error.message)
  })
}

export const token = obtain()
