-- Which webhooks hear of a job. Its field 'hooks' lists their queues by the kind of notice.

local FAILING_SECONDS = 90 * 86400

local function audience_of(jid) return decoded(field(jid, 'hooks')) or {} end

-- A notice has its own copy of the job, which may be deleted before the receiver is back.
local function tell_of(audience, id, kinds, copy_of_job)
  local told = {}
  for _, kind in ipairs(kinds) do
    for _, queue in ipairs(audience[kind] or {}) do
      if not told[queue] then
        told[queue] = true
        redis.call('HSET', key.notice(queue, id), 'job', cjson.encode(copy_of_job()), 'kinds', table.concat(kinds, ' '))
        redis.call('ZADD', key.notices(queue), now, id)
      end
    end
  end
end

local function tell(jid, id, kinds)
  tell_of(audience_of(jid), id, kinds, function()
    return { redis.call('HGETALL', key.job(jid)), redis.call('HGETALL', key.verdicts(jid)) }
  end)
end

-- So that the next success of its series is worth telling.
local function note_failure(audience, jid)
  if audience.series then redis.call('SET', key.failing(audience.series), jid, 'EX', FAILING_SECONDS) end
end

local function ask_for_approval(jid) tell(jid, jid .. '_approval' .. (field(jid, 'turn') or ''), { 'approval' }) end

local function has_changes(jid)
  if field(jid, 'quiet') == '1' then return false end
  for _, verdict in ipairs(redis.call('HVALS', key.verdicts(jid))) do
    if verdict == CHANGED then return true end
  end
end

local function tell_of_end(jid, phase)
  local audience = audience_of(jid)
  local kinds = { phase == 'done' and 'done' or 'failure' }
  if phase ~= 'done' then note_failure(audience, jid)
  elseif audience.series and redis.call('DEL', key.failing(audience.series)) == 1 then table.insert(kinds, 'recovered') end
  if audience.changed and has_changes(jid) then table.insert(kinds, 'changed') end
  tell(jid, jid, kinds)
end

-- A job that could not be made is counted and told of as one that failed, but not kept.
local function tell_of_unmade(encoded)
  local job, at = cjson.decode(encoded), string.format('%d', now)
  local fields = { 'spec', job.spec, 'targets', '[]', 'phase', 'failed', 'error', job.error, 'startat', at, 'endat', at }
  count_end(job.operate, job.project, 'failed')
  note_failure(job.hooks, job.jid)
  tell_of(job.hooks, job.jid, { 'failure' }, function() return { fields, {} } end)
end
