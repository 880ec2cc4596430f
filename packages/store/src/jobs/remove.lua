-- The digest of its Idempotency-Key is given for a job that only the database has.
local jid, is_archived, digest = ARGV[1], ARGV[2] == 'archived', ARGV[3]
local is_here = field(jid, 'phase')
if not is_here and (not is_archived or was_deleted(jid)) then return 'missing' end
if is_open(jid) then return 'running' end
local run = field(jid, 'run')
if run and is_open(run) then return 'needed' end
despite_full_memory()
if is_archiving() then
  queue_sequels_of(jid)
  delete_from_archive(jid)
end
if is_here then erase(jid)
elseif redis.call('GET', key.idempotency(digest)) == jid then redis.call('DEL', key.idempotency(digest), key.fingerprint(digest)) end
return 'removed'
