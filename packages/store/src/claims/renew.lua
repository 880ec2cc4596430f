-- A worker's sign of life. Answers, for each of its jobs, {still its own, reason to cancel}.
local worker, queues, report = ARGV[1], cjson.decode(ARGV[2]), ARGV[3]
despite_full_memory()
if report == '' then
  redis.call('HDEL', key.workers, worker)
  for _, queue in ipairs(queues) do redis.call('ZREM', key.listeners(queue), worker) end
else
  redis.call('HSET', key.workers, worker, now .. ' ' .. report)
  for _, queue in ipairs(queues) do
    redis.call('ZREMRANGEBYSCORE', key.listeners(queue), '-inf', now - WORKER_SILENCE_MS)
    redis.call('ZADD', key.listeners(queue), now, worker)
  end
end

local answers = {}
for i = 4, #ARGV, 2 do
  local jid = parts_of(ARGV[i])
  local owned = holds(ARGV[i], ARGV[i + 1])
  if owned then extend_lease(ARGV[i]) end
  table.insert(answers, { owned and 1 or 0, field(jid, 'cancel') or '' })
end
return answers
