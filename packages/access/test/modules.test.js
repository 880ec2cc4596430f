import t from 'tap'
import { may, OPERATOR_MODULES } from '../dist/index.js'

const starts = { usualPool: 'default', operatorModules: OPERATOR_MODULES.split(' ') }
const mayUse = (module, args) =>
  may({ name: 'ops', role: 'operator' }, { work: { operate: 'module', params: { module, args } }, starts })

t.test("an operator's modules for devices can only read", async (t) => {
  for (const [module, args, allowed] of [
    ['ios_command', { commands: 'show clock' }, true],
    ['ios_command', { commands: 'show clock,show version' }, true],
    ['cisco.ios.ios_command', { commands: ['show ip route | include 10.0'] }, true],
    ['ios_command', { commands: 'show clock,configure terminal' }, false],
    ['ios_command', { commands: ['show clock\nreload'] }, false],
    ['ios_command', { commands: [{ command: 'reload' }] }, false],
    ['ios_command', { commands: ['show run | redirect flash:x'] }, false],
    ['nxos_command', { commands: ['show clock ; reload'] }, false],
    ['junos_command', { rpcs: ['request-reboot'] }, false],
    ['cli_command', { command: 'show clock', prompt: '#', answer: 'reload' }, false],
    ['ios_ping', { dest: '10.0.0.1', count: 2 }, true],
    ['cisco.ios.ios_ping', { dest: '10.0.0.1\nreload' }, false],
    ['net_ping', { dest: 'a', vrf: 'b ; reload' }, false],
    ['ios_config', {}, false],
  ])
    t.equal(mayUse(module, args), allowed, `${module} ${JSON.stringify(args)}`)
})
