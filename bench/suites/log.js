import assert from 'node:assert/strict'
import { waitFor } from '../../packages/testkit/dist/index.js'
import { launchBrowser, openConsole } from '../../test/support/browser.js'
import { scripted, scriptedFleet } from '../../test/support/scripted.js'
import { median, megabytesOf, report, round, timed } from '../measure.js'

const HOSTS = 500

/** No two results are alike, so that nothing folds and the log is as long as it can be. */
export default async function log(context) {
  const { fleet } = await scriptedFleet(context)
  fleet.write('inventory', `n[001:${HOSTS}]\n`)
  const token = await fleet.token('bench', 'admin')
  const server = (await fleet.start()).as(token)
  async function jobOf(results) {
    const script = { steps: results / HOSTS, announce: true, says: 200 }
    const jid = await server.submit('/deploy', scripted(script, { targets: ['all'] }))
    await waitFor('the job', async () => (await server.get(`/jobs/${jid}`)).body.state !== 1, 600)
    return jid
  }
  const [small, large] = [await jobOf(100_000), await jobOf(400_000)]

  const added = []
  for (const [results, jid] of [
    [100_000, small],
    [400_000, large],
  ]) {
    const api = (await fleet.start('api')).as(token)
    await api.get('/targets')
    const before = megabytesOf([api.child.pid])
    let [peak, bytes, lines] = [before, 0, 0]
    const sampler = setInterval(() => (peak = Math.max(peak, megabytesOf([api.child.pid]))), 100)
    const ms = await timed(async () => {
      for await (const piece of (await api.open('GET', `/jobs/${jid}/log`)).setEncoding('latin1')) {
        bytes += piece.length
        lines += piece.split('\n').length - 1
      }
    })
    clearInterval(sampler)
    assert.ok(lines > 2 * results)
    const detail = `${round(bytes / 2 ** 20)} MB of text in ${round(ms)} ms`
    report(
      `memory added by streaming the log of ${results.toLocaleString('en')} results`,
      peak - before,
      'MB',
      { detail },
    )
    added.push(peak - before)
    await api.child.stop()
  }
  report('memory for four times the results', added[1] / added[0], 'times', { atMost: 1.5 })

  const browser = await launchBrowser(context)
  const [usable, complete] = [[], []]
  for (let turn = 0; turn < 3; turn++) {
    const { page, go } = await openConsole(browser, server)
    const start = performance.now()
    await go(`jobs/${small}`)
    await page.locator('.log-result').first().waitFor()
    await page.locator('.toolbar input[type=search]').fill('n007 at 0 ')
    await page.locator('.log mark').first().waitFor()
    usable.push(performance.now() - start)
    await page.locator('.log[aria-busy=false]').waitFor({ timeout: 120_000 })
    complete.push(performance.now() - start)
    await page.close()
  }
  report('its page, until it shows the log and has answered a search', median(usable), 'ms', { atMost: 2000 })
  report('its page, until it has all 100,000 results', median(complete), 'ms')
}
