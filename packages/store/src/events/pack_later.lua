-- For a job whose packing has failed. False if that is because it has been erased.
local jid = ARGV[1]
despite_full_memory()
return field(jid, 'phase') and redis.call('ZADD', key.packingRetries, 'NX', now + 1000, jid)
