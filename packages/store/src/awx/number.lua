-- Answers the number of a jid, or of JID/STEP. Each new one clears away two of the oldest, if their jobs are gone.
local subject = ARGV[1]
local known = redis.call('ZSCORE', key.awxNumbers, subject)
if known then return tonumber(known) end
for _, oldest in ipairs(redis.call('ZRANGE', key.awxNumbers, 0, 1)) do
  if redis.call('EXISTS', key.job(string.match(oldest, '^[^/]*'))) == 0 then redis.call('ZREM', key.awxNumbers, oldest) end
end
local number = redis.call('INCR', key.lastAwxNumber)
redis.call('ZADD', key.awxNumbers, number, subject)
return number
