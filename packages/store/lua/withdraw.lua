-- Takes back a job whose POST was answered 503, whether or not its creation has arrived yet.
-- Answers {jobs to offer, whether it was too late for that}.
local jid = ARGV[1]
despite_full_memory()
redis.call('SET', key('withdrawn', jid), 1, 'EX', 3600)
local phase = field(jid, 'phase')
if (phase == 'queued' or phase == 'awaiting_approval') and not field(jid, 'replayed') and not is_conducted(jid) then
  if field(jid, 'delivery') then redis.call('DEL', key('delivery', field(jid, 'delivery'))) end
  if field(jid, 'resumes') then redis.call('HDEL', key('job', field(jid, 'resumes')), 'resumed_by') end
  release(jid, targets_of(jid))
  erase(jid)
end
return { offers, field(jid, 'phase') ~= false and not field(jid, 'replayed') }
