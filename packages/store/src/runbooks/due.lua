-- Takes the runs that need looking at, of one pool or of all. Answers {the time, their jids}.
-- Each falls due again soon, in case this process dies or nobody wakes the run.
local AGAIN_MS, BATCH = 3000, 20
local pool, features, projects, taken = ARGV[1], cjson.decode(ARGV[2]), cjson.decode(ARGV[3]), {}

local function is_for_worker(jid)
  for project in (project_of(jid) .. ' ' .. (field(jid, 'projects') or '')):gmatch('%S+') do
    if not projects[project] then return false end
  end
  return pool_of(jid) == pool
end

for _, set in ipairs(ALL_DUE_RUNS) do
  for _, jid in ipairs(redis.call('ZRANGEBYSCORE', set, '-inf', now)) do
    if #taken == BATCH then break end
    despite_full_memory()
    local later = next_look_at(jid)
    if not is_open(jid) then
      redis.call('ZREM', set, jid)
    elseif later then
      redis.call('ZADD', set, later, jid)
    elseif (pool == '' or is_for_worker(jid)) and has_features_for(jid, features) then
      redis.call('ZADD', set, now + AGAIN_MS, jid)
      table.insert(taken, jid)
    end
  end
end
return { now, taken }
