-- Takes back a delivery that was answered 503, unless it has been sent again since.
local hook, id, attempt = unpack(ARGV)
despite_full_memory()
if redis.call('HGET', key.arrival(hook, id), 'unconfirmed') == attempt then
  redis.call('LREM', key.inbox(hook), 1, id)
  redis.call('DEL', key.arrival(hook, id))
end
