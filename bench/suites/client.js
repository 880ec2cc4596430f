import { fileURLToPath } from 'node:url'
import { mustRun } from '../../packages/testkit/dist/index.js'
import { launchBrowser, openConsole } from '../../test/support/browser.js'
import { scripted, scriptedFleet } from '../../test/support/scripted.js'
import { race, report, round } from '../measure.js'

const EXED = fileURLToPath(new URL('../../bin/exed', import.meta.url))

/** Not the median, which would hide frames that stall. */
const mean = (times) => times.reduce((sum, time) => sum + time) / times.length

export default async function client(context) {
  const { fleet } = await scriptedFleet(context)
  fleet.write('inventory', 'n[0001:1000]\n')
  const token = await fleet.token('bench', 'admin')
  const server = (await fleet.start()).as(token)

  // Extra certificates cost every Node process alike, which would flatter the ratio.
  const env = { EXED_URL: server.url, EXED_TOKEN: token, NODE_EXTRA_CA_CERTS: undefined }
  const { exed, bare } = await race(41, {
    exed: () => mustRun([process.execPath, EXED, 'hosts', 'n0001'], { env }),
    bare: () => mustRun([process.execPath, '-e', ''], { env }),
  })
  report('exed hosts, its request included, against a bare node', exed / bare, 'times', {
    atMost: 2.5,
    detail: `${round(exed)} ms against ${round(bare)} ms`,
  })

  const { jid } = await server.run('/deploy', scripted({ steps: 50 }, { targets: ['all'] }))
  const { page, go } = await openConsole(await launchBrowser(context), server)
  await go(`jobs/${jid}?tab=grid`)
  await page.getByLabel('n0001, 0: ok').waitFor()
  const frames = (pixels) =>
    page.locator('.grid-scroller').evaluate(async (scroller, step) => {
      const times = []
      for (let frame = 0; frame < 120; frame++) {
        const start = performance.now()
        scroller.scrollLeft += step
        await new Promise(requestAnimationFrame)
        times.push(performance.now() - start)
      }
      return times
    }, pixels)
  const [still, scrolling] = [mean(await frames(0)), mean(await frames(40))]
  report('console, 1,000 hosts by 50 steps: a frame while scrolling', scrolling / still, 'times', {
    atMost: 1.2,
    detail: `${round(scrolling)} ms against ${round(still)} ms at rest`,
  })
}
