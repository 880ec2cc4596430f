-- Answers {1 if it is new, 1 if it has left the other set}.
local name, definition, set, other = unpack(ARGV)
local added = redis.call('HSET', key('schedule', name), 'definition', definition)
redis.call('SADD', key(set), name)
return { added, redis.call('SREM', key(other), name) }
