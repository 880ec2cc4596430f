-- Takes the deliveries that are due in the given queues, and hides them from other processes for a
-- while. Answers {queue, id, attempt, the job as it was, the kinds of notice, who is still owed it} for each.
-- The first queue bears the webhook's name.
local HIDDEN_MS, BATCH = 30000, 10
local taken = {}
despite_full_memory()
if redis.call('EXISTS', key.webhookPause(ARGV[1])) == 1 then return taken end
for _, queue in ipairs(ARGV) do
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', key.notices(queue), '-inf', now, 'LIMIT', 0, BATCH)) do
    local delivery = key.notice(queue, id)
    redis.call('ZADD', key.notices(queue), now + HIDDEN_MS, id)
    local attempt = redis.call('HINCRBY', delivery, 'attempts', 1)
    table.insert(taken, { queue, id, attempt, unpack(redis.call('HMGET', delivery, 'job', 'kinds', 'owed')) })
  end
end
return taken
