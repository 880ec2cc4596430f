-- Answers the number of a jid, or of JID/STEP. Each new one clears away two of the oldest, if their jobs are gone.
-- Answers false if the database may have one, unless that has been asked.
local subject, was_asked = ARGV[1], ARGV[2] == 'asked'
local function has_job(one) return redis.call('EXISTS', key.job(string.match(one, '^[^/]*'))) == 1 end
local known = redis.call('ZSCORE', key.awxNumbers, subject)
if known then return tonumber(known) end
local id, database, confirmed = unpack(redis.call('HMGET', key.archive, 'id', 'database', 'confirmed_number'))
if id and not was_asked and not (database and has_job(subject)) then return false end
for _, oldest in ipairs(redis.call('ZRANGEBYSCORE', key.awxNumbers, 0, id and (confirmed or 0) or '+inf', 'LIMIT', 0, 2)) do
  if not has_job(oldest) then redis.call('ZREM', key.awxNumbers, oldest) end
end
local number = redis.call('INCR', key.lastAwxNumber)
redis.call('ZADD', key.awxNumbers, number, subject)
return number
