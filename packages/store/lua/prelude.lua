-- Put before every script. A script runs as one step, which is what keeps a job's record,
-- locks, indexes and queue entry in agreement whoever dies.

local STATE = { awaiting_approval = 1, queued = 1, running = 1, done = 0 }
local WORKER_SILENCE_MS = 5000
local FIRST_REOFFER_MS = 3000

local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

local function key(...) return 'exed:' .. table.concat({ ... }, ':') end
local function field(jid, name) return redis.call('HGET', key('job', jid), name) end

-- At maxmemory Redis refuses a script's first write if that could add data, and none after it. This is
-- for scripts that free memory, or that add the little it takes to bring a job to its end.
local function despite_full_memory() redis.call('DEL', key('nothing')) end

-- An ACL may forbid it. Readers then poll, so it must not leave a script half done.
local function announce(channel, message) return type(redis.pcall('PUBLISH', channel, message)) == 'number' end

local function state_of(phase) return STATE[phase] or 2 end
local function project_of(jid) return field(jid, 'project') or 'default' end
local function targets_of(jid) return cjson.decode(field(jid, 'targets')) end

-- Its targets, and after them the other hosts that its playbook came to.
local function hosts_of(jid)
  local hosts, known = targets_of(jid), {}
  for _, host in ipairs(hosts) do known[host] = true end
  for _, host in ipairs(redis.call('HKEYS', key('job', jid, 'hosts'))) do
    if not known[host] then table.insert(hosts, host) end
  end
  return hosts
end

local function leave_phase(jid, phase)
  redis.call('ZREM', key('jobs', 'phase', phase), jid)
  redis.call('ZREM', key('jobs', 'state', state_of(phase)), jid)
end

local function set_phase(jid, phase)
  local old, seq = field(jid, 'phase'), field(jid, 'seq')
  if old then leave_phase(jid, old) end
  redis.call('HSET', key('job', jid), 'phase', phase)
  redis.call('ZADD', key('jobs', 'phase', phase), seq, jid)
  redis.call('ZADD', key('jobs', 'state', state_of(phase)), seq, jid)
end

-- Has some process look at a runbook's run, if that is under way.
local function wake(run)
  if not redis.call('ZSCORE', key('runbooks'), run) then return end
  redis.call('ZADD', key('runbooks'), now, run)
  announce(key('runbooks'), '')
end

-- A run that has begun. It has no lease, and no worker owns it.
local function is_conducted(jid) return field(jid, 'turn') and field(jid, 'ranat') end

-- Lists a job under its next few hosts after `done`, and answers whether there are more. All of a very
-- large job at once would hold up Redis, and nothing but a listing depends on it.
local function index_hosts(jid, hosts, done)
  local seq, upto = field(jid, 'seq'), math.min(#hosts, done + 2000)
  for i = done + 1, upto do redis.call('ZADD', key('jobs', 'host', hosts[i]), seq, jid) end
  if upto < #hosts then redis.call('HSET', key('unindexed'), jid, upto)
  elseif done > 0 then redis.call('HDEL', key('unindexed'), jid) end
  return upto < #hosts
end

-- The jobs that this script made ready, as {jid, pool}: the caller offers them to the workers.
local offers = {}

local function make_ready(jid)
  redis.call('ZADD', key('ready'), now + FIRST_REOFFER_MS, jid)
  if not field(jid, 'unconfirmed') then table.insert(offers, { jid, field(jid, 'pool') }) end
end

-- A host's lock is a line of jobs, and the first holds it. A job joins all of its lines in one
-- step, so they agree on the order and no two jobs can wait for each other.
-- Without a fleet it is the default one.
local function line_of(fleet, host) return fleet and key('fleet', fleet, 'lock', host) or key('lock', host) end

local function first_held(fleet, hosts, jid)
  for first = 1, #hosts, 1000 do
    local lines = {}
    for i = first, math.min(first + 999, #hosts) do table.insert(lines, line_of(fleet, hosts[i])) end
    for i, line in ipairs(redis.call('EXISTS', unpack(lines)) > 0 and lines or {}) do
      local holder = redis.call('LINDEX', line, '0')
      if holder and holder ~= jid then return hosts[first + i - 1], holder end
    end
  end
end

-- Older processes know one fleet, so a job that locks hosts of another is not 'exclusive' to them.
local function takes_locks(jid) return field(jid, 'exclusive') == '1' or field(jid, 'fleet') end

local function enqueue(jid, hosts)
  set_phase(jid, 'queued')
  local blocked = 0
  local fleet = field(jid, 'fleet')
  if takes_locks(jid) then
    for _, host in ipairs(hosts) do
      if redis.call('RPUSH', line_of(fleet, host), jid) > 1 then blocked = blocked + 1 end
    end
  end
  if fleet then
    -- Kept apart from the job, which an older process may end and erase with no thought of these lines.
    redis.call('HSET', key('lines', jid), 'fleet', fleet, 'hosts', field(jid, 'targets'))
    redis.call('SADD', key('lines'), jid)
  end
  redis.call('HSET', key('job', jid), 'blocked', blocked)
  if blocked == 0 then make_ready(jid) end
end

local function leave_lines(jid, fleet, hosts)
  local emptied = {}
  for _, host in ipairs(hosts) do
    local line = line_of(fleet, host)
    local holder, successor = unpack(redis.call('LRANGE', line, '0', '1'))
    if holder == jid and not successor then
      table.insert(emptied, line)
      if #emptied == 1000 then
        redis.call('DEL', unpack(emptied))
        emptied = {}
      end
    else
      redis.call('LREM', line, '1', jid)
      local waits = holder == jid and field(successor, 'phase') == 'queued'
      if waits and redis.call('HINCRBY', key('job', successor), 'blocked', -1) == 0 then make_ready(successor) end
    end
  end
  if #emptied > 0 then redis.call('DEL', unpack(emptied)) end
end

local function leave_fleet_lines(jid)
  local fleet, hosts = unpack(redis.call('HMGET', key('lines', jid), 'fleet', 'hosts'))
  if fleet then leave_lines(jid, fleet, cjson.decode(hosts)) end
  redis.call('DEL', key('lines', jid))
  redis.call('SREM', key('lines'), jid)
end

-- Those that a job joined while it ran. They too are kept apart from it, for the sake of older processes.
local function leave_late_lines(jid)
  local fleet = redis.call('HGET', key('late'), jid)
  if not fleet then return end
  leave_lines(jid, fleet ~= '' and fleet, redis.call('HKEYS', key('late', jid)))
  redis.call('DEL', key('late', jid))
  redis.call('HDEL', key('late'), jid)
end

local function release(jid, hosts)
  leave_late_lines(jid)
  redis.call('ZREM', key('ready'), jid)
  redis.call('ZREM', key('leases'), jid)
  redis.call('ZREM', key('runbooks'), jid)
  -- A job that awaits approval has joined no line.
  if redis.call('ZREM', key('approvals'), jid) == 1 then return end
  if field(jid, 'fleet') then leave_fleet_lines(jid)
  elseif takes_locks(jid) then leave_lines(jid, false, hosts) end
end

local function is_new_firing(schedule, at)
  local definition, last = unpack(redis.call('HMGET', schedule, 'definition', 'firing'))
  return definition and at > tonumber(last or 0)
end

local function owned_by(jid, owner)
  return field(jid, 'phase') == 'running' and field(jid, 'owner') == owner
end
