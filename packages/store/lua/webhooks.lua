-- Takes the deliveries of one webhook that are due, and hides them from other processes for a
-- while. Answers {jid, attempt, the job as it ended} for each.
local HIDDEN_MS, BATCH = 30000, 10
local due, taken = key('webhook', ARGV[1]), {}
despite_full_memory()
for _, jid in ipairs(redis.call('ZRANGEBYSCORE', due, '-inf', now, 'LIMIT', 0, BATCH)) do
  local delivery = key('webhook', ARGV[1], jid)
  redis.call('ZADD', due, now + HIDDEN_MS, jid)
  table.insert(taken, { jid, redis.call('HINCRBY', delivery, 'attempts', 1), redis.call('HGET', delivery, 'job') })
end
return taken
