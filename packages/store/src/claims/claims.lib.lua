local WORKER_SILENCE_MS = 5000

local function owned_by(jid, owner)
  return field(jid, 'phase') == 'running' and field(jid, 'owner') == owner
end

local function holds(ticket, owner)
  local jid, slice = parts_of(ticket)
  if not slice then return owned_by(jid, owner) end
  return field(jid, 'phase') == 'running' and field(jid, of_slice(slice, 'owner')) == owner
end

local function extend_lease(ticket)
  local jid, slice = parts_of(ticket)
  redis.call('ZADD', slice and key.sliceLeases or key.leases, now + LEASE_MS, ticket)
  if slice then keep_sliced_job(jid) end
end

local function live_workers(queue)
  return redis.call('ZRANGEBYSCORE', key.listeners(queue), now - WORKER_SILENCE_MS, '+inf')
end
