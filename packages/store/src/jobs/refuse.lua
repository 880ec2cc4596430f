-- Fails a job in place of starting it. False unless it is ready, and no worker has taken it.
local jid, reason, entry = unpack(ARGV)
if not redis.call('ZSCORE', key.ready, jid) then return false end
despite_full_memory()
finish(jid, 'failed', reason, entry)
return offers
