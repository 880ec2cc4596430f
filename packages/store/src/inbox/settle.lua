-- Ends a delivery with the answer for its sender. A failure comes with the job that it stands for,
-- which is told of if the sender has stopped waiting. False if it had been ended already.
local ANSWER_SECONDS = 120
local hook, id, answer, unmade = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
local delivery = key.arrival(hook, id)
despite_full_memory()
if redis.call('LREM', key.inbox(hook), 1, id) == 0 then return false end
if unmade and now > (tonumber(redis.call('HGET', delivery, 'heard_until')) or 0) then tell_of_unmade(unmade) end
redis.call('HDEL', delivery, 'parcel', 'unconfirmed')
redis.call('HSET', delivery, 'answer', answer)
redis.call('EXPIRE', delivery, ANSWER_SECONDS)
return 1
