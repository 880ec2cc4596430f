-- Answers what is to go to the database, as `Due` in archiver.ts, or false if it is another process's turn.
local TURN_MS, JOBS, BATCH = 10000, 100, 1000
local archiver = ARGV[1]
local id, database, audit_id, number = unpack(redis.call('HMGET', key.archive, 'id', 'database', 'confirmed_audit', 'confirmed_number'))
if not database or (redis.call('GET', key.archiver) or archiver) ~= archiver then return false end
despite_full_memory()
redis.call('SET', key.archiver, archiver, 'PX', TURN_MS)
adopt_ended_jobs()
queue_audit()

-- Reading costs a step a host, and Redis serves nobody meanwhile.
local jobs, budget = {}, 20000
for _, jid in ipairs(redis.call('ZRANGE', key.unarchived, 0, JOBS - 1 + redis.call('ZCARD', key.archiveRetries))) do
  if #jobs == JOBS or budget < 0 then break end
  if not field(jid, 'phase') then note_missing(jid)
  elseif tonumber(redis.call('ZSCORE', key.archiveRetries, jid) or 0) <= now then
    table.insert(jobs, jid)
    budget = budget - redis.call('HLEN', key.verdicts(jid))
  end
end
for _, jid in ipairs(redis.call('ZRANDMEMBER', key.archived, JOBS)) do
  if not field(jid, 'phase') then note_missing(jid) end
end

return {
  now,
  id,
  audit_id or '0-0',
  jobs,
  redis.call('XRANGE', key.unarchivedAudit, '-', '+', 'COUNT', BATCH),
  redis.call('SRANDMEMBER', key.deletedJobs, JOBS),
  redis.call('ZRANGE', key.unarchivedSequels, 0, BATCH - 1),
  redis.call('ZRANGEBYSCORE', key.awxNumbers, '(' .. (number or 0), '+inf', 'WITHSCORES', 'LIMIT', 0, BATCH),
  budget < 0 and 1 or 0,
}
