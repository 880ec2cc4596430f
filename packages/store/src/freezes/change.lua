-- Stores a freeze, or with no definition removes it. False if it has changed since it was read.
local name, as_read, definition = unpack(ARGV)
local current = redis.call('HGET', key.freezes, name) or ''
if current ~= as_read and current ~= definition then return false end
-- A freeze is most needed when things go wrong.
despite_full_memory()
if definition == '' then redis.call('HDEL', key.freezes, name) else redis.call('HSET', key.freezes, name, definition) end
return 1
