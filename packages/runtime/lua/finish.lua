local jid, owner, phase, reason, entry = unpack(ARGV)
if owned_by(jid, owner) then finish(jid, phase, reason, entry) end
return offers
