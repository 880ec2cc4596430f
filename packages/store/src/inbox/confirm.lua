-- The API has learnt that the delivery is stored, and will not answer 503.
local delivery = key.arrival(ARGV[1], ARGV[2])
despite_full_memory()
if redis.call('HGET', delivery, 'unconfirmed') ~= 'abandoned' then redis.call('HDEL', delivery, 'unconfirmed') end
