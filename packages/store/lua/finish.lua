local jid, owner, phase, reason, entry, remarks = unpack(ARGV)
despite_full_memory()
-- A job whose slices have all ended has no owner, and anyone may end it.
if owned_by(jid, owner) or field(jid, 'phase') == 'running' and field(jid, 'slices_open') == '0' then
  for slice = 0, (field(jid, 'slices') or 0) - 1 do redis.call('HDEL', key('job', jid), of_slice(slice, 'outcome')) end
  redis.call('HDEL', key('job', jid), 'slices_open', 'slices_unclaimed')
  if remarks ~= '{}' then redis.call('HSET', key('job', jid), 'remarks', remarks) end
  finish(jid, phase, reason, entry)
  redis.call('HSET', key('job', jid), 'finisher', owner)
end
-- Also true for an owner that asks again because the first answer was lost.
return field(jid, 'finisher') == owner and offers
