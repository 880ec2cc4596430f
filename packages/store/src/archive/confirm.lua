-- Notes what the database has committed, and puts off the jobs that it could not take.
local RETRY_MS = 60000
local done = cjson.decode(ARGV[1])
if not is_archiving() then return end
despite_full_memory()
for _, jid in ipairs(done.jobs or {}) do
  local ended_at = redis.call('ZSCORE', key.unarchived, jid)
  if ended_at then
    leave_archive_sets(jid)
    redis.call('ZADD', key.archived, ended_at, jid)
  end
end
for _, jid in ipairs(done.failed or {}) do
  if redis.call('ZSCORE', key.unarchived, jid) then redis.call('ZADD', key.archiveRetries, now + RETRY_MS, jid) end
end
for _, jid in ipairs(done.deleted or {}) do redis.call('SREM', key.deletedJobs, jid) end
for _, sequel in ipairs(done.sequels or {}) do redis.call('ZREM', key.unarchivedSequels, sequel) end
if done.auditId then
  redis.call('XTRIM', key.unarchivedAudit, 'MINID', done.auditId)
  redis.call('XDEL', key.unarchivedAudit, done.auditId)
  redis.call('HSET', key.archive, 'confirmed_audit', done.auditId)
end
if done.awxNumber then redis.call('HSET', key.archive, 'confirmed_number', done.awxNumber) end
