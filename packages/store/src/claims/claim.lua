-- The one way into 'running'. A job may be offered many times, and only one claim wins.
-- Answers {how long it has run, its record}, or 'later' to leave it to another worker.
local jid, owner, features = ARGV[1], ARGV[2], cjson.decode(ARGV[3])
if not has_features_for(jid, features) then return has_able_worker(jid) and 'later' end
mend_before_claim(jid)
if redis.call('ZSCORE', key.ready, jid) then
  -- The first write, so that no job starts on a Redis that is full.
  set_fields(jid, 'owner', owner, 'ranat', now)
  redis.call('ZREM', key.ready, jid)
  local host, toucher = first_touched_for(jid)
  if host then set_fields(jid, 'stale', cjson.encode({ toucher, host })) end
  if field(jid, 'dry') then set_fields(jid, CHANGE_NUMBER, redis.call('INCR', key.changeNumber)) end
  set_phase(jid, 'running')
  observe('wait', jid, now - math.max(field(jid, 'startat'), field(jid, 'run_at') or 0))
  if situation_of(jid) == 'conducted' then
    set_fields(jid, 'owner', '')
    redis.call('ZADD', due_runs_of(jid), now, jid)
    wake(jid)
    return false
  end
elseif not owned_by(jid, owner) then
  return false
end
despite_full_memory()
extend_lease(jid)
return { 0, redis.call('HGETALL', key.job(jid)) }
