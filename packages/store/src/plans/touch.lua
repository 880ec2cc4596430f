-- For a GET that alters hosts: it is under way, or it has ended. If its API dies, the sweep ends it.
local operation, has_ended = ARGV[1], ARGV[2] == 'ended'
despite_full_memory()
if has_ended then end_changing_get(operation) else redis.call('ZADD', key.changingGets, now + LEASE_MS, operation) end
