local jid, reason, entry = unpack(ARGV)
local expiry = redis.call('ZSCORE', key('leases'), jid)
if not expiry or tonumber(expiry) > now then return false end
finish(jid, 'lost', reason, entry)
return offers
