-- Answers as put.lua does.
local name, as_read = ARGV[1], ARGV[2]
if not is_unchanged(name, as_read) then return false end
redis.call('DEL', key.schedule(name), key.drift(name))
return leave_sets(name, 3)
