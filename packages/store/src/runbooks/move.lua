-- Moves a runbook's run on, unless anything has happened to it since the given turn.
local jid, turn, progress, live, quiet, gate, gate_until, does, phase, reason, entry, report = unpack(ARGV, 1, 12)
local record = key.job(jid)
if not is_open(jid) or field(jid, 'turn') ~= turn then return false end
despite_full_memory()
next_turn(jid)
set_fields(jid, 'progress', progress, 'live', live, 'quiet', quiet)

local last, bytes = tonumber(field(jid, 'last')), 0
for i = 13, #ARGV, 4 do
  local kind, host, data = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if kind == 'host' then
    redis.call('HSET', key.verdicts(jid), host, data)
    if data == JOINED then redis.call('ZADD', key.jobsBy('host', host), field(jid, 'seq'), jid) end
  else
    last, bytes = last + 1, bytes + #data
    add_event(key.events(jid), last, kind, host, data, ARGV[i + 3])
  end
end
set_fields(jid, 'last', last)
redis.call('HINCRBY', record, 'bytes', bytes)

redis.call('HDEL', record, 'gate', 'gate_until', 'gate_approver', 'awaited')
set_phase(jid, gate ~= '' and 'awaiting_approval' or 'running')
if gate ~= '' then
  set_fields(jid, 'gate', gate, 'gate_until', gate_until)
  if does == 'ask' then ask_for_approval(jid) end
elseif phase ~= '' then
  set_fields(jid, END_REPORT, report)
  finish(jid, phase, reason, entry)
end
if does == 'wake' then wake(jid) end
announce(record, '')
return offers
