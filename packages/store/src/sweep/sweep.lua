-- Run every second by every API and worker. Answers {jobs and slices to offer again, those whose time has
-- run out, jobs that are not yet listed under all their hosts, {jid, why} for those that cannot be erased}.
local GAP_MS, CALM_MS, REOFFER_MS, BATCH = 4000, 3000, 10000, 200
local retention_ms = tonumber(ARGV[1])
local overdue, failures = {}, {}

local function due(set, before)
  return ipairs(redis.call('ZRANGEBYSCORE', set, '-inf', before or now, 'LIMIT', 0, BATCH))
end

-- After a gap Redis may have been away. Workers then get time to renew their leases, and APIs to confirm.
local swept, calm_until = unpack(redis.call('HMGET', key.sweep, 'at', 'calm_until'))
if swept and now - swept > GAP_MS or ARGV[2] == 'reconnected' then calm_until = now + CALM_MS end
despite_full_memory()
note_who_sweeps()
if ARGV[3] == 'begin' then
  begin_archiving()
  redis.call('HSET', key.archive, 'seen', now)
elseif ARGV[3] == 'end' then end_archiving() end
if is_archiving() then
  retention_ms = 0
  adopt_ended_jobs()
  queue_audit()
end
redis.call('HSET', key.sweep, 'at', now, 'calm_until', calm_until or 0)
if now < tonumber(calm_until or 0) then return { {}, {}, {}, {} } end

if retention_ms > 0 then
  -- Erasing costs a step a host, and Redis serves nobody meanwhile.
  local budget = 20000
  for _, jid in due(key.ended, now - retention_ms) do
    local is_erased, why = pcall(function()
      budget = budget - redis.call('HLEN', key.verdicts(jid))
      erase(jid)
    end)
    if not is_erased then
      redis.call('ZADD', key.ended, now, jid)
      table.insert(failures, { jid, type(why) == 'table' and why.err or why })
    end
    if budget < 0 then break end
  end
end

mend_before_sweep(BATCH)
for _, operation in due(key.changingGets) do end_changing_get(operation) end

for _, jid in due(key.deferred) do undefer(jid) end

for _, jid in due(key.ready) do
  redis.call('ZADD', key.ready, now + REOFFER_MS, jid)
  offer(jid, jid)
end

for _, set in ipairs({ key.readySlices, key.sliceLeases }) do
  for _, ticket in due(set) do
    local jid = parts_of(ticket)
    if field(jid, 'phase') ~= 'running' then redis.call('ZREM', set, ticket)
    elseif set == key.sliceLeases then table.insert(overdue, ticket)
    else
      redis.call('ZADD', set, now + REOFFER_MS, ticket)
      keep_sliced_job(jid)
      offer(ticket, jid)
    end
  end
end

for _, set in ipairs({ key.leases, key.approvals, key.unconfirmed }) do
  for _, jid in due(set) do
    if not is_open(jid) then redis.call('ZREM', set, jid)
    elseif situation_of(jid) == 'divided' then keep_sliced_job(jid)
    else table.insert(overdue, jid) end
  end
end
return { offers, overdue, redis.call('HKEYS', key.unindexed), failures }
