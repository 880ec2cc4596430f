local jid, reason, entry, outcome = unpack(ARGV)
local phase = field(jid, 'phase')
if not phase then return { 'missing' } end
if state_of(phase) ~= 1 then return { 'ended', phase } end
despite_full_memory()
if is_conducted(jid) then
  redis.call('HSETNX', key('job', jid), 'cancel', reason)
  redis.call('HINCRBY', key('job', jid), 'turn', 1)
  wake(jid)
  return { 'asked', offers }
elseif phase == 'running' then
  redis.call('HSETNX', key('job', jid), 'cancel', reason)
  announce(key('cancel'), jid)
  for slice = 0, (field(jid, 'slices') or 0) - 1 do
    local ticket = jid .. '.' .. slice
    if redis.call('ZSCORE', key('slices', 'ready'), ticket) then end_slice(ticket, outcome, entry) end
  end
else
  finish(jid, 'cancelled', reason .. ' before it started', entry)
end
return { phase == 'running' and 'asked' or 'finished', offers }
