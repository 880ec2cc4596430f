-- Ends a webhook's delivery, or, given a delay, sets the time of its next attempt and who is still owed it.
local name, jid, delay, owed = ARGV[1], ARGV[2], tonumber(ARGV[3]), ARGV[4]
despite_full_memory()
if delay then
  redis.call('ZADD', key.notices(name), 'XX', now + delay, jid)
  local delivery = key.notice(name, jid)
  if owed ~= '' and redis.call('EXISTS', delivery) == 1 then redis.call('HSET', delivery, 'owed', owed) end
else
  redis.call('ZREM', key.notices(name), jid)
  redis.call('DEL', key.notice(name, jid))
end
