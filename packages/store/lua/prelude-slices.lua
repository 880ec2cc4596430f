-- Part of the prelude. A slice goes by a ticket, "JID.INDEX", where a whole job goes by its jid.
-- All that is known of it is in its job's record, so that any release erases it with the job.

local function parts_of(ticket)
  local jid, slice = ticket:match('^(.*)%.(%d+)$')
  return jid or ticket, slice
end

local function of_slice(slice, name) return 'slice:' .. slice .. ':' .. name end

local function holds(ticket, owner)
  local jid, slice = parts_of(ticket)
  if not slice then return owned_by(jid, owner) end
  return field(jid, 'phase') == 'running' and field(jid, of_slice(slice, 'owner')) == owner
end

-- An older process sees only the job's own lease. That outlasts a slice's, so that one death does not end them all.
local function keep_sliced_job(jid) redis.call('ZADD', key('leases'), now + 2 * LEASE_MS, jid) end

local function extend_lease(ticket)
  local jid, slice = parts_of(ticket)
  redis.call('ZADD', slice and key('slices', 'leases') or key('leases'), now + LEASE_MS, ticket)
  if slice then keep_sliced_job(jid) end
end

-- The hosts stay locked until the job ends. Whoever ends the last slice goes on to end the job.
local function end_slice(ticket, outcome, entry)
  local jid, slice = parts_of(ticket)
  local record, targets, hosts = key('job', jid), targets_of(jid), {}
  for i = slice + 1, #targets, tonumber(field(jid, 'slices')) do table.insert(hosts, targets[i]) end
  close_hosts(jid, hosts, entry)
  redis.call('HDEL', record, of_slice(slice, 'owner'), of_slice(slice, 'worker'), of_slice(slice, 'last'))
  redis.call('HSET', record, of_slice(slice, 'outcome'), outcome)
  redis.call('ZREM', key('slices', 'leases'), ticket)
  redis.call('HINCRBY', record, 'slices_unclaimed', 0 - redis.call('ZREM', key('slices', 'ready'), ticket))
  if redis.call('HINCRBY', record, 'slices_open', -1) > 0 then keep_sliced_job(jid)
  else redis.call('ZADD', key('leases'), now + LEASE_MS, jid) end
  announce(record, '')
end
