-- How a job ends, and how it is erased.

local function observe(histogram, jid, ms)
  local bucket = '+Inf'
  for _, bound in ipairs({ '1800', '300', '60', '10', '1', '0.1', '0.01' }) do
    if ms <= bound * 1000 then bucket = bound end
  end
  local prefix = histogram .. ':' .. field(jid, 'operate') .. ':'
  redis.call('HINCRBY', key.stats, prefix .. bucket, 1)
  redis.call('HINCRBY', key.stats, prefix .. 'ms', ms)
end

local function count_end(operate, project, phase)
  redis.call('HINCRBY', key.stats, 'ended:' .. operate .. ':' .. phase, 1)
  redis.call('HINCRBY', key.stats, 'project:' .. project .. ':' .. phase, 1)
end

-- `entry` goes to each host that has no verdict. A status that is not yet one ends in '?'.
local function close_hosts(jid, hosts, entry)
  local verdicts, events = key.verdicts(jid), key.events(jid)
  local last, at = tonumber(field(jid, 'last')), string.format('%d', now)
  for some in batches_of(hosts) do
    local failed = {}
    for i, verdict in ipairs(redis.call('HMGET', verdicts, unpack(some))) do
      if not verdict or verdict:sub(-1) == '?' then
        last = last + 1
        add_event(events, last, 'entry', some[i], entry, at)
        table.insert(failed, some[i])
        table.insert(failed, '3')
      end
    end
    if #failed > 0 then redis.call('HSET', verdicts, unpack(failed)) end
  end
  set_fields(jid, 'last', last)
end

local function release(jid)
  for _, set in ipairs({ key.unconfirmed, key.deferred, key.ready, key.leases, due_runs_of(jid) }) do redis.call('ZREM', set, jid) end
  -- A job that awaits approval has no locks yet.
  if redis.call('ZREM', key.approvals, jid) == 0 then leave_locks(jid) end
end

local function finish(jid, phase, reason, entry)
  close_hosts(jid, hosts_of(jid), entry)
  release(jid)
  set_phase(jid, phase)
  set_fields(jid, 'error', reason, 'endat', now)
  if is_archiving() then await_archive(jid, now) else redis.call('ZADD', key.ended, now, jid) end
  count_end(field(jid, 'operate'), project_of(jid), phase)
  if field(jid, 'ranat') then observe('duration', jid, now - field(jid, 'ranat')) end
  touch_hosts_of(jid)
  note_drift(jid)
  tell_of_end(jid, phase)
  local run = field(jid, 'run')
  if run then wake(run) end
  announce(key.job(jid), '')
end

local function erase(jid)
  leave_packed(jid)
  leave_retries(jid)
  for _, host in ipairs(hosts_of(jid)) do redis.call('ZREM', key.jobsBy('host', host), jid) end
  leave_phase(jid, field(jid, 'phase'))
  for _, set in ipairs({ key.jobsBy('operate', field(jid, 'operate')), key.jobs, key.ended }) do redis.call('ZREM', set, jid) end
  local idempotency = field(jid, 'idempotency')
  if idempotency ~= '' then redis.call('DEL', key.idempotency(idempotency)) end
  redis.call('UNLINK', key.job(jid), key.verdicts(jid), key.events(jid))
  announce(key.job(jid), '')
end
