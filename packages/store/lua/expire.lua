-- Ends a job whose lease, or whose time for an approval, has run out, unless it was saved meanwhile.
local jid, deadlines, phase, reason, entry = unpack(ARGV)
local deadline = redis.call('ZSCORE', key(deadlines), jid)
if not deadline or tonumber(deadline) > now then return false end
despite_full_memory()
finish(jid, phase, reason, entry)
return offers
