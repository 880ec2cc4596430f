-- Run every second by every API and worker.
-- Answers {jobs and slices to offer again, those whose lease or time for an approval has run out,
-- jobs that are not yet listed under all their hosts}.
local GAP_MS, CALM_MS, REOFFER_MS, BATCH = 4000, 3000, 10000, 200
local retention_ms = tonumber(ARGV[1])

local function due(set, before)
  return redis.call('ZRANGEBYSCORE', key(set), '-inf', before, 'LIMIT', 0, BATCH)
end

-- After a gap Redis may have been away. Workers then get time to renew their leases, and APIs
-- to withdraw the jobs that they answered 503 for.
local swept, calm_until, own_at = unpack(redis.call('HMGET', key('sweep'), 'at', 'calm_until', 'own_at'))
if swept and now - swept > GAP_MS or ARGV[2] == 'reconnected' then calm_until = now + CALM_MS end
despite_full_memory()
-- A process of format 1 sets only 'at', which is how it gives itself away.
if swept ~= own_at then redis.call('HSET', key('sweep'), 'old_seen', swept) end
redis.call('HSET', key('sweep'), 'at', now, 'own_at', now, 'calm_until', calm_until or 0)
if now < tonumber(calm_until or 0) then return { {}, {}, {} } end

if retention_ms > 0 then
  -- Erasing costs a step a host, and Redis serves nobody meanwhile.
  local budget = 20000
  for _, jid in ipairs(due('ended', now - retention_ms)) do
    budget = budget - redis.call('HLEN', key('job', jid, 'hosts'))
    erase(jid)
    if budget < 0 then break end
  end
end

-- An older process that ends a job leaves it in its fleet's lines.
for _, jid in ipairs(redis.call('SRANDMEMBER', key('lines'), BATCH)) do
  if state_of(field(jid, 'phase')) ~= 1 then leave_fleet_lines(jid) end
end
for _, jid in ipairs(redis.call('HKEYS', key('late'))) do
  if state_of(field(jid, 'phase')) ~= 1 then leave_late_lines(jid) end
end

for _, jid in ipairs(due('ready', now)) do
  redis.call('ZADD', key('ready'), now + REOFFER_MS, jid)
  table.insert(offers, { jid, field(jid, 'pool') })
end

local function slices_due(set)
  local tickets = {}
  for _, ticket in ipairs(due(set, now)) do
    -- An older process may have ended the job.
    if field((parts_of(ticket)), 'phase') == 'running' then table.insert(tickets, ticket)
    else redis.call('ZREM', key(set), ticket) end
  end
  return tickets
end

for _, ticket in ipairs(slices_due('slices:ready')) do
  local jid = parts_of(ticket)
  redis.call('ZADD', key('slices', 'ready'), now + REOFFER_MS, ticket)
  keep_sliced_job(jid)
  table.insert(offers, { ticket, field(jid, 'pool') })
end
local overdue = slices_due('slices:leases')
for _, jid in ipairs(due('leases', now)) do
  if tonumber(field(jid, 'slices_open') or 0) > 0 then keep_sliced_job(jid) else table.insert(overdue, jid) end
end
for _, jid in ipairs(due('approvals', now)) do table.insert(overdue, jid) end
return { offers, overdue, redis.call('HKEYS', key('unindexed')) }
