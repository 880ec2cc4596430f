-- The one way into 'running'. A job may be delivered many times, and only one claim wins.
local jid, owner = ARGV[1], ARGV[2]
-- An older process that approves a job makes it ready without its fleet's locks.
if field(jid, 'fleet') and field(jid, 'phase') == 'queued' and redis.call('SISMEMBER', key('lines'), jid) == 0 then
  redis.call('ZREM', key('ready'), jid)
  enqueue(jid, targets_of(jid))
end
if redis.call('ZSCORE', key('ready'), jid) then
  -- The first write, so that no job starts on a Redis that is full.
  redis.call('HSET', key('job', jid), 'owner', owner, 'ranat', now)
  redis.call('ZREM', key('ready'), jid)
  local host, toucher = first_touched_for(jid)
  if host then redis.call('HSET', key('job', jid), 'stale', cjson.encode({ toucher, host })) end
  if field(jid, 'dry') then redis.call('HSET', key('job', jid), 'moment', redis.call('INCR', key('moment'))) end
  set_phase(jid, 'running')
  observe('wait', jid, now - field(jid, 'startat'))
  if is_conducted(jid) and not host then
    redis.call('HSET', key('job', jid), 'owner', '')
    redis.call('ZADD', key('runbooks'), now, jid)
    wake(jid)
    return false
  end
elseif not owned_by(jid, owner) then
  return false
end
despite_full_memory()
redis.call('ZADD', key('leases'), now + LEASE_MS, jid)
return redis.call('HGETALL', key('job', jid))
