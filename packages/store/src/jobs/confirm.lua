-- The API has learnt that the job is stored, and will answer 201. False if the job can no longer run.
local jid = ARGV[1]
despite_full_memory()
confirm(jid)
return (is_open(jid) or field(jid, 'ranat')) and offers
