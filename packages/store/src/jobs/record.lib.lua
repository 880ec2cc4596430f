-- A job's record, whose fields are described in fields.ts, and the indexes that follow it.

local function field(jid, name) return redis.call('HGET', key.job(jid), name) end
local function set_fields(jid, ...) redis.call('HSET', key.job(jid), ...) end

local function state_of(phase) return PHASE_STATE[phase] or PHASE_STATE.failed end
local function is_open(jid) return state_of(field(jid, 'phase')) == PHASE_STATE.running end
local function has_begun(jid) return field(jid, 'ranat') and not field(jid, 'stale') and not field(jid, 'unbegun') end
local function project_of(jid) return field(jid, 'project') or 'default' end
local function root_of(jid) return field(jid, 'root') or field(jid, 'run') or jid end
local function targets_of(jid) return decoded(field(jid, 'targets')) or {} end

-- Its targets, and after them the other hosts that its work came to.
local function hosts_of(jid)
  local hosts, known = targets_of(jid), {}
  for _, host in ipairs(hosts) do known[host] = true end
  for _, host in ipairs(redis.call('HKEYS', key.verdicts(jid))) do
    if not known[host] then table.insert(hosts, host) end
  end
  return hosts
end

local function leave_phase(jid, phase)
  redis.call('ZREM', key.jobsBy('phase', phase), jid)
  redis.call('ZREM', key.jobsBy('state', state_of(phase)), jid)
end

local function set_phase(jid, phase)
  local old, seq = field(jid, 'phase'), field(jid, 'seq')
  if old then leave_phase(jid, old) end
  set_fields(jid, 'phase', phase)
  redis.call('ZADD', key.jobsBy('phase', phase), seq, jid)
  redis.call('ZADD', key.jobsBy('state', state_of(phase)), seq, jid)
end

-- Lists a job under its next few hosts after `done`, and answers whether there are more. All of a very
-- large job at once would hold up Redis, and nothing but a listing depends on it.
local function index_hosts(jid, hosts, done)
  local seq, upto = field(jid, 'seq'), math.min(#hosts, done + 2000)
  for i = done + 1, upto do redis.call('ZADD', key.jobsBy('host', hosts[i]), seq, jid) end
  if upto < #hosts then redis.call('HSET', key.unindexed, jid, upto)
  elseif done > 0 then redis.call('HDEL', key.unindexed, jid) end
  return upto < #hosts
end
