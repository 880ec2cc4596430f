-- A worker's sign of life. Answers, for each of its jobs, {still its own, reason to cancel}.
local worker, pool, report = ARGV[1], ARGV[2], ARGV[3]
if report == '' then
  redis.call('HDEL', key('workers'), worker)
  redis.call('ZREM', key('pool', pool), worker)
else
  redis.call('HSET', key('workers'), worker, now .. ' ' .. report)
  redis.call('ZREMRANGEBYSCORE', key('pool', pool), '-inf', now - WORKER_SILENCE_MS)
  redis.call('ZADD', key('pool', pool), now, worker)
end

local answers = {}
for i = 4, #ARGV, 2 do
  local jid = ARGV[i]
  local owned = owned_by(jid, ARGV[i + 1])
  if owned then redis.call('ZADD', key('leases'), now + LEASE_MS, jid) end
  table.insert(answers, { owned and 1 or 0, field(jid, 'cancel') or '' })
end
return answers
