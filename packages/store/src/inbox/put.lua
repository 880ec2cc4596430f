-- Keeps a delivery of an inbound hook until it has been dealt with. Answers 'stored', 'full', or
-- 'joined' if the same one is waiting already. Like a job, it is not carried out until it has been confirmed.
local KEPT_SECONDS = 30 * 86400
local hook, id, parcel, sender_waits_ms, most = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4]), tonumber(ARGV[5])
local attempt = ARGV[6]
local queue, delivery = key.inbox(hook), key.arrival(hook, id)
local is_new = redis.call('HEXISTS', delivery, 'parcel') == 0
if is_new and redis.call('LLEN', queue) >= most then return 'full' end
redis.call('HSET', delivery, 'heard_until', now + sender_waits_ms)
if not is_new then
  if redis.call('HEXISTS', delivery, 'unconfirmed') == 0 then return 'joined' end
  redis.call('HSET', delivery, 'at', now, 'unconfirmed', attempt)
  return 'stored'
end
redis.call('HDEL', delivery, 'answer')
redis.call('HSET', delivery, 'parcel', parcel, 'at', now, 'unconfirmed', attempt)
redis.call('RPUSH', queue, id)
redis.call('SADD', key.inboxes, hook)
-- For a hook that is taken out of the config.
for _, own in ipairs({ queue, delivery }) do redis.call('EXPIRE', own, KEPT_SECONDS) end
return 'stored'
