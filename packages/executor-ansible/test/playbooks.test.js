import t from 'tap'
import { playbooks } from './suites/playbooks.js'
import { setUp } from './variants.js'

await playbooks(t, await setUp(t))
