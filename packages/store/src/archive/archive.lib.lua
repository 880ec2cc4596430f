-- Once one process has a database, all that share this Redis hold on to what that has not confirmed.

local function is_archiving() return redis.call('EXISTS', key.archive) == 1 end

-- `id` tells this Redis from one that takes its place. Earlier releases drop outputs only while they are
-- the packer, and forget what outdates a plan only while they are the pruner, so both places are taken for good.
local function begin_archiving()
  if is_archiving() then return end
  redis.call('HSET', key.archive, 'id', string.format('%d', now))
  redis.call('SET', key.packer, 'archive')
  redis.call('SET', key.pruner, 'archive')
end

-- Not while a process with the database still runs.
local function end_archiving()
  local SILENCE_MS = 15000
  if not is_archiving() or now - (redis.call('HGET', key.archive, 'seen') or redis.call('HGET', key.archive, 'id')) < SILENCE_MS then return end
  redis.call('ZUNIONSTORE', key.ended, 3, key.ended, key.unarchived, key.archived, 'AGGREGATE', 'MAX')
  redis.call('UNLINK', key.archive, key.unarchived, key.archived, key.unarchivedAudit, key.archiveRetries)
  redis.call('DEL', key.packer, key.pruner)
end

-- It stays out of key.ended, from which every release erases by its own retention.
local function await_archive(jid, ended_at)
  redis.call('ZADD', key.unarchived, ended_at, jid)
  redis.call('ZADD', key.packingRetries, now, jid)
end

-- For jobs that ended before there was a database, or in a process of an earlier release.
local function adopt_ended_jobs()
  local BATCH = 1000
  if redis.call('ZCARD', key.ended) > BATCH and redis.call('EXISTS', key.unarchived) == 0 then
    return redis.call('RENAME', key.ended, key.unarchived)
  end
  local popped = redis.call('ZPOPMIN', key.ended, BATCH)
  for i = 1, #popped, 2 do await_archive(popped[i], popped[i + 1]) end
end

-- Copies audit records to where no release trims them. Answers whether it has come to the last.
local function queue_audit()
  local BATCH = 1000
  local rows = redis.call('XRANGE', key.audit, '(' .. (redis.call('HGET', key.archive, 'queued_audit') or '0-0'), '+', 'COUNT', BATCH)
  for _, row in ipairs(rows) do redis.call('XADD', key.unarchivedAudit, row[1], unpack(row[2])) end
  if #rows > 0 then redis.call('HSET', key.archive, 'queued_audit', rows[#rows][1]) end
  return #rows < BATCH
end

local function leave_archive_sets(jid)
  for _, set in ipairs({ key.unarchived, key.archived, key.archiveRetries }) do redis.call('ZREM', set, jid) end
end

local function delete_from_archive(jid)
  leave_archive_sets(jid)
  redis.call('SADD', key.deletedJobs, jid)
end

-- For a job that Redis lacks. An earlier release leaves one that it deletes in these sets, but not in key.jobs,
-- which tells that from a record that Redis has merely lost.
local function was_deleted(jid)
  if redis.call('SISMEMBER', key.deletedJobs, jid) == 1 then return true end
  return (redis.call('ZSCORE', key.archived, jid) or redis.call('ZSCORE', key.unarchived, jid)) and not redis.call('ZSCORE', key.jobs, jid)
end

local function note_missing(jid)
  if was_deleted(jid) then delete_from_archive(jid) else leave_archive_sets(jid) end
end

local function queue_sequel(origin, kind, jid) redis.call('ZADD', key.unarchivedSequels, 0, origin .. ' ' .. kind .. ' ' .. jid) end

-- These fields of a record change after its end, so they go to the database when the job leaves Redis.
local function queue_sequels_of(origin)
  for _, kind in ipairs({ 'retries', 'applied_by', 'resumed_by' }) do
    for jid in (field(origin, kind) or ''):gmatch('%S+') do queue_sequel(origin, kind, jid) end
  end
end

-- Answers false if nothing is archived, and otherwise {the highest place, the latest acceptance} among the
-- jobs that only the database has. Both are 0 if there is none, and -1 until the database has answered.
local function evicted_up_to()
  local id, seq, at = unpack(redis.call('HMGET', key.archive, 'id', 'gone_seq', 'gone_at'))
  return id and { tonumber(seq or -1), tonumber(at or -1) }
end
