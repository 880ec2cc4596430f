-- Part of the prelude: how a job ends, and how it is erased.

local function add_event(events, id, kind, host, data, at)
  redis.call('XADD', events, string.format('0-%d', id), 't', kind, 'h', host, 'd', data, 'at', at)
end

local function observe(histogram, jid, ms)
  local bucket = '+Inf'
  for _, bound in ipairs({ '1800', '300', '60', '10', '1', '0.1', '0.01' }) do
    if ms <= bound * 1000 then bucket = bound end
  end
  local prefix = histogram .. ':' .. field(jid, 'operate') .. ':'
  redis.call('HINCRBY', key('stats'), prefix .. bucket, 1)
  redis.call('HINCRBY', key('stats'), prefix .. 'ms', ms)
end

-- `entry` goes to each host that has no verdict. A standing that is not yet one ends in '?'.
local function close_hosts(jid, hosts, entry)
  local verdicts, events = key('job', jid, 'hosts'), key('job', jid, 'events')
  local last, at = tonumber(field(jid, 'last')), string.format('%d', now)
  -- In batches, since each call costs more than its work, and Redis serves nobody meanwhile.
  for first = 1, #hosts, 1000 do
    local failed = {}
    for i, verdict in ipairs(redis.call('HMGET', verdicts, unpack(hosts, first, math.min(first + 999, #hosts)))) do
      if not verdict or verdict:sub(-1) == '?' then
        last = last + 1
        add_event(events, last, 'entry', hosts[first + i - 1], entry, at)
        table.insert(failed, hosts[first + i - 1])
        table.insert(failed, '3')
      end
    end
    if #failed > 0 then redis.call('HSET', verdicts, unpack(failed)) end
  end
  redis.call('HSET', key('job', jid), 'last', last)
end

local function count_end(operate, project, phase)
  redis.call('HINCRBY', key('stats'), 'ended:' .. operate .. ':' .. phase, 1)
  redis.call('HINCRBY', key('stats'), 'project:' .. project .. ':' .. phase, 1)
end

-- A job that could not be made is counted and told of as one that failed, but not kept.
local function tell_of_unmade(encoded)
  local job, at = cjson.decode(encoded), string.format('%d', now)
  local fields = { 'spec', job.spec, 'targets', '[]', 'phase', 'failed', 'error', job.error, 'startat', at, 'endat', at }
  count_end(job.operate, job.project, 'failed')
  note_failure(job.hooks, job.jid)
  tell_of(job.hooks, job.jid, { 'failure' }, function() return { fields, {} } end)
end

local function finish(jid, phase, reason, entry)
  close_hosts(jid, hosts_of(jid), entry)
  release(jid, targets_of(jid))
  set_phase(jid, phase)
  redis.call('HSET', key('job', jid), 'error', reason, 'endat', now)
  redis.call('ZADD', key('ended'), now, jid)
  count_end(field(jid, 'operate'), project_of(jid), phase)
  if field(jid, 'ranat') then observe('duration', jid, now - field(jid, 'ranat')) end
  touch_hosts(jid)
  note_drift(jid)
  tell_of_end(jid, phase)
  local run = field(jid, 'run')
  if run then wake(run) end
  announce(key('job', jid), '')
end

-- The sizes are kept apart from the jobs, which a process of format 1 erases without coming here.
local function leave_history(jid)
  local bytes = redis.call('HGET', key('history', 'sizes'), jid)
  if not bytes then return end
  redis.call('HDEL', key('history', 'sizes'), jid)
  redis.call('ZREM', key('history'), jid)
  if bytes ~= '0' then redis.call('HINCRBY', key('history', 'state'), 'bytes', '-' .. bytes) end
end

local function erase(jid)
  leave_history(jid)
  for _, host in ipairs(hosts_of(jid)) do redis.call('ZREM', key('jobs', 'host', host), jid) end
  leave_phase(jid, field(jid, 'phase'))
  redis.call('ZREM', key('jobs', 'operate', field(jid, 'operate')), jid)
  redis.call('ZREM', key('jobs'), jid)
  redis.call('ZREM', key('ended'), jid)
  local idempotency = field(jid, 'idempotency')
  if idempotency ~= '' then redis.call('DEL', key('idempotency', idempotency)) end
  redis.call('UNLINK', key('job', jid), key('job', jid, 'hosts'), key('job', jid, 'events'))
  announce(key('job', jid), '')
end
