-- Moves a runbook's run on, unless anything has happened to it since the given turn.
local jid, turn, progress, live, quiet, gate, gate_ms, phase, reason, entry, remarks = unpack(ARGV, 1, 11)
local record = key('job', jid)
if state_of(field(jid, 'phase')) ~= 1 or field(jid, 'turn') ~= turn then return false end
despite_full_memory()
redis.call('HINCRBY', record, 'turn', 1)
redis.call('HSET', record, 'progress', progress, 'live', live, 'quiet', quiet)

local last, bytes = tonumber(field(jid, 'last')), 0
for i = 12, #ARGV, 4 do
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
set_phase(jid, gate ~= '' and 'awaiting_approval' or 'running')
if gate ~= '' then
  redis.call('HSET', record, 'gate', gate, 'gate_until', now + gate_ms)
  ask_for_approval(jid)
elseif phase ~= '' then
  redis.call('HSET', record, 'remarks', remarks)
  finish(jid, phase, reason, entry)
end
announce(record, '')
return offers
