import { mustRun } from '../../packages/testkit/dist/index.js'
import axe from 'axe-core'
import { chromium } from 'playwright-core'

/** The first builds no browser windows, and so opens a page with a fifth of the CPU. */
const BROWSERS = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome']

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
]

export async function launchBrowser(t) {
  const found = await mustRun(['sh', '-c', BROWSERS.map((name) => `command -v ${name}`).join(' || ')])
  const browser = await chromium.launch({ executablePath: found.trim(), args: QUIET })
  t.teardown(() => browser.close())
  return browser
}

/** A tab that is signed in. `faults` gathers its script errors, policy violations and requests to other places. */
export async function openConsole(browser, { url, token }, options) {
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options })
  // The usual 30 s are too few for a large job on a busy machine.
  context.setDefaultTimeout(120_000)
  const page = await context.newPage()
  const faults = []
  page.on('pageerror', (error) => faults.push(error.message))
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
  )
  page.on(
    'request',
    (request) =>
      /^(data|blob):/.test(request.url()) || request.url().startsWith(url) || faults.push(request.url()),
  )
  await page.goto(url)
  await page.getByLabel('Token').fill(token)
  await page.keyboard.press('Enter')
  await page.getByRole('heading', { name: 'Jobs', exact: true }).waitFor()
  return { page, faults, go: (path) => page.goto(`${url}/ui/#/${path}`) }
}

/** What axe has against the page as it is. */
export async function violationsOn(page) {
  await page.evaluate(axe.source)
  const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ['violations'] }))
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)
}
