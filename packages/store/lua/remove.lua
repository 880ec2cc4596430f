local jid = ARGV[1]
local phase = field(jid, 'phase')
if not phase then return 'missing' end
if state_of(phase) == 1 then return 'running' end
local run = field(jid, 'run')
if run and state_of(field(run, 'phase')) == 1 then return 'needed' end
despite_full_memory()
erase(jid)
return 'removed'
