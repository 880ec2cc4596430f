-- Answers {id, record} for the first pull request that is due, and that nobody else is reporting on.
local hook, owner, hold_ms = ARGV[1], ARGV[2], tonumber(ARGV[3])
for _, id in ipairs(redis.call('ZRANGEBYSCORE', key.reports(hook), '-inf', now, 'LIMIT', 0, 50)) do
  if redis.call('SET', key.reporter(id), owner, 'PX', hold_ms, 'NX') then
    return { id, redis.call('HGETALL', key.pullRequest(id)) }
  end
end
return false
