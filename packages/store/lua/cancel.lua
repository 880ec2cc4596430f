local jid, reason, entry = unpack(ARGV)
local phase = field(jid, 'phase')
if not phase then return { 'missing' } end
if state_of(phase) ~= 1 then return { 'ended', phase } end
if phase == 'running' then
  redis.call('HSETNX', key('job', jid), 'cancel', reason)
  redis.call('PUBLISH', key('cancel'), jid)
else
  finish(jid, 'cancelled', reason .. ' before it started', entry)
end
return { phase == 'running' and 'asked' or 'finished', offers }
