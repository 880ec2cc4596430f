-- Ends a job whose time in its situation has run out, unless it was saved meanwhile.
local DEADLINES = { unconfirmed = key.unconfirmed, unapproved = key.approvals, leased = key.leases, gathering = key.leases }
local jid, situation, phase, reason, entry = unpack(ARGV)
local deadline = situation_of(jid) == situation and redis.call('ZSCORE', DEADLINES[situation], jid)
if not deadline or tonumber(deadline) > now then return false end
despite_full_memory()
if situation == 'unconfirmed' then forget_request(jid) end
finish(jid, phase, reason, entry)
return offers
