-- The one way into 'running'. A job may be delivered many times, and only one claim wins.
local jid, owner = ARGV[1], ARGV[2]
if redis.call('ZREM', key('ready'), jid) == 1 then
  set_phase(jid, 'running')
  redis.call('HSET', key('job', jid), 'owner', owner, 'ranat', now)
  observe('wait', jid, now - field(jid, 'startat'))
elseif not owned_by(jid, owner) then
  return false
end
redis.call('ZADD', key('leases'), now + LEASE_MS, jid)
return redis.call('HGETALL', key('job', jid))
