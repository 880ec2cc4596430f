-- Takes hosts for a job that is running. It never waits, so no two jobs can wait for each other.
-- Answers {the hosts that are now the asker's, {host, job} for each that another job is working on}.
local ticket, owner, fleet, hosts = ARGV[1], ARGV[2], ARGV[3], cjson.decode(ARGV[4])
if not holds(ticket, owner) then return false end
local jid = parts_of(ticket)
local root, taken = field(jid, 'run') and root_of(jid), key.lateLocksOf(jid)

-- A run holds the hosts of all its steps, and those take turns.
local function step_working_on(run, host)
  for step in live_steps(run) do
    if kind_of(step) == 'runbook' then
      local inner = step_working_on(step, host)
      if inner then return inner end
    elseif step ~= jid and is_open(step) then
      if redis.call('HEXISTS', key.lateLocksOf(step), host) == 1 then return step end
      for _, other in ipairs(targets_of(step)) do
        if other == host then return step end
      end
    end
  end
end

-- Answers the job that is in the way, if one is.
local function take(host)
  local lock = lock_of(fleet ~= '' and fleet, host)
  local first = redis.call('LINDEX', lock, '0')
  if root and first == root then return step_working_on(root, host) end
  if first and field(first, 'phase') ~= 'queued' then return first end
  lock_ahead(lock, jid)
end

redis.call('HSET', key.lateLockers, jid, fleet)
local locked, held = {}, {}
for _, host in ipairs(hosts) do
  local holder = redis.call('HEXISTS', taken, host) == 0 and take(host)
  if holder then table.insert(held, { host, holder })
  else redis.call('HSETNX', taken, host, ticket) end
  if redis.call('HGET', taken, host) == ticket then table.insert(locked, host) end
end
return { locked, held }
