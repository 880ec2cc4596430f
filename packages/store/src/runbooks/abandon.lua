-- Ends a run whose record is damaged, once none of its steps needs its locks.
local jid, reason, entry = unpack(ARGV)
if not is_open(jid) then return false end
for step in live_steps(jid) do
  if is_open(step) then return false end
end
despite_full_memory()
finish(jid, 'failed', reason, entry)
return offers
