-- A slice goes by a ticket, "JID.INDEX", where a whole job goes by its jid.
-- All that is known of it is in its job's record, and so is erased with the job.

local function parts_of(ticket)
  local jid, slice = ticket:match('^(.*)%.(%d+)$')
  return jid or ticket, slice
end

local function of_slice(slice, name) return 'slice:' .. slice .. ':' .. name end

-- The hosts stay locked until the job ends. Whoever ends the last slice goes on to end the job.
local function end_slice(ticket, outcome, entry)
  local jid, slice = parts_of(ticket)
  local record, targets, hosts = key.job(jid), targets_of(jid), {}
  for i = slice + 1, #targets, tonumber(field(jid, 'slices')) do table.insert(hosts, targets[i]) end
  close_hosts(jid, hosts, entry)
  redis.call('HDEL', record, of_slice(slice, 'owner'), of_slice(slice, 'worker'), of_slice(slice, 'last'))
  set_fields(jid, of_slice(slice, 'outcome'), outcome)
  redis.call('ZREM', key.sliceLeases, ticket)
  redis.call('HINCRBY', record, 'slices_unclaimed', 0 - redis.call('ZREM', key.readySlices, ticket))
  if redis.call('HINCRBY', record, 'slices_open', -1) > 0 then keep_sliced_job(jid)
  else extend_lease(jid) end
  announce(record, '')
end
