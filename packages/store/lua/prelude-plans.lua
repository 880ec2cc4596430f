-- Part of the prelude: whether a dry run still holds, and the drift that scheduled ones find.
-- 'moment' counts the starts of dry runs and the ends of changing jobs, and so puts them in order.

local CHANGED = '5'

-- The fleet whose hosts a job may alter. An older API says nothing, and knows only the default one.
local function alters(jid)
  local fleet, operate = unpack(redis.call('HMGET', key('job', jid), 'alters', 'operate'))
  if fleet then return fleet ~= '' and fleet end
  return operate ~= 'ping' and operate ~= 'facter' and 'default'
end

local function touch_hosts(jid)
  local fleet = alters(jid)
  -- Until the first dry run there is no plan that could go stale.
  if not (fleet and field(jid, 'ranat')) or field(jid, 'stale') or redis.call('EXISTS', key('moment')) == 0 then return end
  local mark, hosts = redis.call('INCR', key('moment')) .. ' ' .. jid, hosts_of(jid)
  for first = 1, #hosts, 1000 do
    local marks = {}
    for i = first, math.min(first + 999, #hosts) do
      table.insert(marks, hosts[i])
      table.insert(marks, mark)
    end
    redis.call('HSET', key('touched', fleet), unpack(marks))
  end
end

-- Answers a host that has been touched since the plan began, or is being touched, and by which job.
local function first_touched(plan, hosts)
  for first = 1, #hosts, 1000 do
    for i, mark in ipairs(redis.call('HMGET', key('touched', plan.fleet), unpack(hosts, first, math.min(first + 999, #hosts)))) do
      local moment, jid = (mark or '0 '):match('^(%d+) (.*)$')
      if tonumber(moment) > plan.moment then return hosts[first + i - 1], jid end
    end
  end
  local planned = {}
  for _, host in ipairs(hosts) do planned[host] = true end
  for _, jid in ipairs(redis.call('ZRANGE', key('jobs', 'phase', 'running'), 0, -1)) do
    for _, host in ipairs(alters(jid) == plan.fleet and hosts_of(jid) or {}) do
      if planned[host] then return host, jid end
    end
  end
end

local function first_touched_for(jid)
  local plan = field(jid, 'plan')
  if plan then return first_touched(cjson.decode(plan), targets_of(jid)) end
end

-- A schedule's dry run sets the marks anew, and the job that applies one clears them. A host that
-- fails in either keeps what it had.
local function note_drift(jid)
  local watcher, settler = unpack(redis.call('HMGET', key('job', jid), 'watches', 'settles'))
  local name = watcher or settler
  if not name or redis.call('EXISTS', key('schedule', name)) == 0 then return end
  local marks, verdicts = key('drift', name), key('job', jid, 'hosts')
  local is_complete = field(jid, 'phase') == 'done'
  for _, host in ipairs(redis.call('HKEYS', marks)) do
    local verdict = redis.call('HGET', verdicts, host)
    local is_sound = verdict == '1' or verdict == CHANGED and settler
    if is_sound and (watcher or is_complete) or is_complete and (verdict == '2' or watcher and not verdict) then
      redis.call('HDEL', marks, host)
    end
  end
  local found = watcher and redis.call('HGETALL', verdicts) or {}
  for i = 1, #found, 2 do
    if found[i + 1] == CHANGED then
      local since = (redis.call('HGET', marks, found[i]) or ''):match('^%d+') or now
      redis.call('HSET', marks, found[i], since .. ' ' .. jid)
    end
  end
end
