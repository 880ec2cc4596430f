-- Ends a webhook's delivery, or, given a delay, sets the time of its next attempt.
local name, jid, delay = ARGV[1], ARGV[2], tonumber(ARGV[3])
despite_full_memory()
if delay then
  redis.call('ZADD', key('webhook', name), 'XX', now + delay, jid)
else
  redis.call('ZREM', key('webhook', name), jid)
  redis.call('DEL', key('webhook', name, jid))
end
