-- Answers {jobs, audit records, the age of the oldest} of what the database has not confirmed, or false.
if not is_archiving() then return false end
local job = redis.call('ZRANGE', key.unarchived, 0, 0, 'WITHSCORES')[2]
local record = redis.call('XRANGE', key.unarchivedAudit, '-', '+', 'COUNT', 1)[1]
local oldest = math.min(now, tonumber(job or now), record and tonumber(record[1]:match('^%d+')) or now)
return { redis.call('ZCARD', key.unarchived) + redis.call('ZCARD', key.ended), redis.call('XLEN', key.unarchivedAudit), now - oldest }
