import t from 'tap'
import { stopAnywhere } from '../suites/stop-anywhere.js'
import { setUp } from '../variants.js'

const moments = Array.from({ length: 30 }, (_, index) => (index - 8) * 12)
await stopAnywhere(t, await setUp(t), moments)
