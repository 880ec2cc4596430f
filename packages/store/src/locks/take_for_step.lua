-- Takes all the hosts of a step for its outermost run, or none. Answers {'taken'}, or what is in the way: {why, job, host}.
-- Only a job that has begun is waited for, and of those only runs wait in their turn. So a deadlock is a circle of runs.
local run, turn, fleet, hosts = ARGV[1], ARGV[2], ARGV[3], cjson.decode(ARGV[4])
if not is_open(run) or field(run, 'turn') ~= turn then return { 'overtaken' } end
local root = root_of(run)

local seen = {}
local function waits_for_root(jid)
  if jid == root then return true end
  if seen[jid] or not is_open(jid) then return false end
  seen[jid] = true
  for other in ((field(jid, 'awaited') or '') .. ' ' .. (field(jid, 'live') or '')):gmatch('%S+') do
    if waits_for_root(other) then return true end
  end
end

local wanted, holders, obstacle = {}, {}, nil
for _, host in ipairs(hosts) do
  local holder = redis.call('LINDEX', lock_of(fleet ~= '' and fleet, host), '0')
  if holder ~= root then table.insert(wanted, host) end
  if holder and holder ~= root and not holders[holder] and field(holder, 'phase') ~= 'queued' then
    if waits_for_root(holder) then return { 'circle', holder, host } end
    holders[holder], obstacle = true, obstacle or { 'held', holder, host }
  end
end
despite_full_memory()
if obstacle then
  local awaited = field(run, 'awaited') or ''
  for holder in pairs(holders) do
    if not awaited:find(holder, 1, true) then awaited = awaited .. ' ' .. holder end
  end
  set_fields(run, 'awaited', awaited)
  return obstacle
end

local plan = decoded(field(root, 'plan'))
for _, host in ipairs(plan and wanted or {}) do
  local number, toucher = (redis.call('HGET', key.touched(fleet ~= '' and fleet or 'default'), host) or '0 '):match('^(%d+) (.*)$')
  if tonumber(number) > plan[CHANGE_NUMBER] and root_of(toucher) ~= root then return { 'stale', toucher, host } end
end

for _, host in ipairs(wanted) do
  lock_ahead(lock_of(fleet ~= '' and fleet, host), root)
  redis.call('SADD', key.runLocksOf(root), fleet .. ' ' .. host)
end
return { 'taken' }
