local jid, reason, entry, outcome = unpack(ARGV)
local situation = situation_of(jid)
if situation == 'missing' or situation == 'ended' then return { situation, field(jid, 'phase') } end
despite_full_memory()
if not field(jid, 'ranat') then
  finish(jid, 'cancelled', reason .. ' before it started', entry)
  return { 'finished', offers }
end

redis.call('HSETNX', key.job(jid), 'cancel', reason)
if situation == 'conducted' or situation == 'at_gate' then
  next_turn(jid)
  wake(jid)
else
  announce(key.cancels, jid)
  for slice = 0, (field(jid, 'slices') or 0) - 1 do
    local ticket = jid .. '.' .. slice
    if redis.call('ZSCORE', key.readySlices, ticket) then end_slice(ticket, outcome, entry) end
  end
end
return { 'asked', offers }
