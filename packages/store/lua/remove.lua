local jid = ARGV[1]
local phase = field(jid, 'phase')
if not phase then return 'missing' end
if state_of(phase) == 1 then return 'running' end
despite_full_memory()
erase(jid)
return 'removed'
