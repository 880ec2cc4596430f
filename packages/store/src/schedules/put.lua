-- Answers those of the other sets that it has left, or false if it has changed since it was read.
local name, as_read, definition, set = unpack(ARGV)
if not is_unchanged(name, as_read) then return false end
redis.call('HSET', key.schedule(name), 'definition', definition)
redis.call('SADD', key.scheduleSet(set), name)
return leave_sets(name, 5)
