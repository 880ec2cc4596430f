-- A host's lock is a queue of jobs, and the first holds it. A job joins all of its queues in one
-- step, so they agree on the order and no two jobs can wait for each other.

-- Without a fleet it is the default one.
local function lock_of(fleet, host) return fleet and key.fleetLock(fleet, host) or key.lock(host) end

local function takes_locks(jid) return field(jid, 'exclusive') == '1' or field(jid, 'fleet') end

-- Answers a host that another job than `jid` holds, and that job.
local function first_held(fleet, hosts, jid)
  for some in batches_of(hosts) do
    local locks = {}
    for i, host in ipairs(some) do locks[i] = lock_of(fleet, host) end
    for i, lock in ipairs(redis.call('EXISTS', unpack(locks)) > 0 and locks or {}) do
      local holder = redis.call('LINDEX', lock, '0')
      if holder and holder ~= jid then return some[i], holder end
    end
  end
end

-- Answers for how many of its hosts it has to wait.
local function join_locks(jid, hosts)
  if not takes_locks(jid) then return 0 end
  local held, fleet = 0, field(jid, 'fleet')
  for _, host in ipairs(hosts) do
    if redis.call('RPUSH', lock_of(fleet, host), jid) > 1 then held = held + 1 end
  end
  if fleet then
    redis.call('HSET', key.fleetLocksOf(jid), 'fleet', fleet, 'hosts', field(jid, 'targets'))
    redis.call('SADD', key.fleetLockers, jid)
  end
  return held
end

-- For a job whose list of hosts is damaged.
local function all_locked_hosts(fleet)
  local hosts, cursor, prefix = {}, '0', lock_of(fleet, '')
  repeat
    local page = redis.call('SCAN', cursor, 'MATCH', prefix .. '*', 'COUNT', 10000)
    for _, lock in ipairs(page[2]) do table.insert(hosts, lock:sub(#prefix + 1)) end
    cursor = page[1]
  until cursor == '0'
  return hosts
end

local function leave_queues(jid, fleet, hosts)
  local emptied = {}
  for _, host in ipairs(hosts or all_locked_hosts(fleet)) do
    local lock = lock_of(fleet, host)
    local holder, successor = unpack(redis.call('LRANGE', lock, '0', '1'))
    if holder == jid and not successor then
      table.insert(emptied, lock)
    else
      redis.call('LREM', lock, '1', jid)
      if holder == jid and field(successor, 'phase') == 'queued' then unblock(successor) end
    end
  end
  for some in batches_of(emptied) do redis.call('DEL', unpack(some)) end
end

local function leave_fleet_locks(jid)
  local fleet, hosts = unpack(redis.call('HMGET', key.fleetLocksOf(jid), 'fleet', 'hosts'))
  if fleet then leave_queues(jid, fleet, decoded(hosts)) end
  redis.call('DEL', key.fleetLocksOf(jid))
  redis.call('SREM', key.fleetLockers, jid)
end

local function leave_late_locks(jid)
  local fleet = redis.call('HGET', key.lateLockers, jid)
  if not fleet then return end
  leave_queues(jid, fleet ~= '' and fleet, redis.call('HKEYS', key.lateLocksOf(jid)))
  redis.call('DEL', key.lateLocksOf(jid))
  redis.call('HDEL', key.lateLockers, jid)
end

-- A job that has not begun may be waiting for this very one, and so gives way.
local function lock_ahead(lock, jid)
  local first = redis.call('LINDEX', lock, '0')
  if first then
    redis.call('HINCRBY', key.job(first), 'blocked', 1)
    redis.call('ZREM', key.ready, first)
  end
  redis.call('LPUSH', lock, jid)
end

local function leave_run_locks(jid)
  local taken = redis.call('SMEMBERS', key.runLocksOf(jid))
  for _, lock in ipairs(taken) do
    local fleet, host = lock:match('^(%S*) (.*)$')
    leave_queues(jid, fleet ~= '' and fleet, { host })
  end
  if #taken > 0 then redis.call('DEL', key.runLocksOf(jid)) end
end

local function leave_locks(jid)
  leave_late_locks(jid)
  leave_run_locks(jid)
  if field(jid, 'fleet') then leave_fleet_locks(jid)
  elseif takes_locks(jid) then leave_queues(jid, false, decoded(field(jid, 'targets'))) end
end
