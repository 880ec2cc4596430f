local jid, rejecter, reason, message, entry = unpack(ARGV)
local refusal = why_undecidable(jid)
if refusal then return refusal end

despite_full_memory()
set_fields(jid, 'rejecter', rejecter, 'reason', reason)
finish(jid, 'cancelled', message, entry)
return { 'rejected', offers }
