-- Whether a dry run still holds. The starts of dry runs and the ends of changes draw numbers from one counter.

local function touch_hosts(fleet, hosts, jid)
  -- Until the first dry run there is no plan that could go stale.
  if redis.call('EXISTS', key.changeNumber) == 0 then return end
  local mark = redis.call('INCR', key.changeNumber) .. ' ' .. jid
  for some in batches_of(hosts) do
    local marks = {}
    for i, host in ipairs(some) do marks[2 * i - 1], marks[2 * i] = host, mark end
    redis.call('HSET', key.touched(fleet), unpack(marks))
  end
end

local function touch_hosts_of(jid)
  local fleet = fleet_altered_by(jid)
  if fleet and has_begun(jid) then touch_hosts(fleet, hosts_of(jid), jid) end
end

-- A GET has no job. `operation` is its {id, fleet, hosts} as JSON.
local function end_changing_get(operation)
  local get = decoded(operation)
  if get then touch_hosts(get.fleet, get.hosts, '') end
  redis.call('ZREM', key.changingGets, operation)
end

-- Answers a host that has been touched since the plan began, or is being touched, and by which job.
local function first_touched(plan, hosts)
  for some in batches_of(hosts) do
    for i, mark in ipairs(redis.call('HMGET', key.touched(plan.fleet), unpack(some))) do
      local number, jid = (mark or '0 '):match('^(%d+) (.*)$')
      if tonumber(number) > plan[CHANGE_NUMBER] then return some[i], jid end
    end
  end
  local planned = {}
  for _, host in ipairs(hosts) do planned[host] = true end
  for _, jid in ipairs(redis.call('ZRANGE', key.jobsBy('phase', 'running'), 0, -1)) do
    for _, host in ipairs(fleet_altered_by(jid) == plan.fleet and hosts_of(jid) or {}) do
      if planned[host] then return host, jid end
    end
  end
  for _, operation in ipairs(redis.call('ZRANGE', key.changingGets, 0, -1)) do
    local get = decoded(operation) or {}
    for _, host in ipairs(get.fleet == plan.fleet and get.hosts or {}) do
      if planned[host] then return host, '' end
    end
  end
end

local function first_touched_for(jid)
  local plan = decoded(field(jid, 'plan'))
  if plan then return first_touched(plan, targets_of(jid)) end
end
