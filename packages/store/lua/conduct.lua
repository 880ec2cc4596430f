-- Moves a runbook's run on, unless anything has happened to it since the given turn.
local jid, turn, progress, move = ARGV[1], ARGV[2], ARGV[3], cjson.decode(ARGV[4])
local record = key('job', jid)
if state_of(field(jid, 'phase')) ~= 1 or field(jid, 'turn') ~= turn then return false end
despite_full_memory()
redis.call('HINCRBY', record, 'turn', 1)
redis.call('HSET', record, 'progress', progress)

local last, bytes = tonumber(field(jid, 'last')), 0
for i = 5, #ARGV, 4 do
  local kind, host, data = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if kind == 'host' then
    redis.call('HSET', key('job', jid, 'hosts'), host, data)
  else
    last, bytes = last + 1, bytes + #data
    add_event(key('job', jid, 'events'), last, kind, host, data, ARGV[i + 3])
  end
end
redis.call('HSET', record, 'last', last)
redis.call('HINCRBY', record, 'bytes', bytes)

redis.call('HDEL', record, 'gate', 'gate_until', 'gate_approver')
set_phase(jid, move.gate and 'awaiting_approval' or 'running')
if move.gate then
  redis.call('HSET', record, 'gate', move.gate.name, 'gate_until', now + move.gate.ms)
  ask_for_approval(jid)
elseif move.ending then
  redis.call('HSET', record, 'remarks', move.ending.remarks)
  finish(jid, move.ending.phase, move.ending.error, move.ending.entry)
end
announce(record, '')
return offers
