local jid, owner, phase, reason, entry, report, unbegun = unpack(ARGV)
despite_full_memory()
-- A job whose slices have all ended has no owner, and anyone may end it.
if owned_by(jid, owner) or situation_of(jid) == 'gathering' then
  for slice = 0, (field(jid, 'slices') or 0) - 1 do redis.call('HDEL', key.job(jid), of_slice(slice, 'outcome')) end
  redis.call('HDEL', key.job(jid), 'slices_open', 'slices_unclaimed')
  if report ~= '{}' then set_fields(jid, END_REPORT, report) end
  if unbegun == '1' then set_fields(jid, 'unbegun', 1) end
  finish(jid, phase, reason, entry)
  set_fields(jid, 'finisher', owner)
end
-- Also true for an owner that asks again because the first answer was lost.
return field(jid, 'finisher') == owner and offers
