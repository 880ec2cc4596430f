local jid = ARGV[1]
if not field(jid, 'phase') then return 'missing' end
if is_open(jid) then return 'running' end
local run = field(jid, 'run')
if run and is_open(run) then return 'needed' end
despite_full_memory()
erase(jid)
return 'removed'
