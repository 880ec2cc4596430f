local jid, owner, phase, reason, entry, remarks = unpack(ARGV)
despite_full_memory()
if owned_by(jid, owner) then
  if remarks ~= '{}' then redis.call('HSET', key('job', jid), 'remarks', remarks) end
  finish(jid, phase, reason, entry)
  redis.call('HSET', key('job', jid), 'finisher', owner)
end
-- Also true for an owner that asks again because the first answer was lost.
return field(jid, 'finisher') == owner and offers
