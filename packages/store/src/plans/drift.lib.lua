local CHANGED = '5'

-- The schedule for which a job, or the runbook that it is a step of, looks for drift. Also that job's or runbook's id.
local function drift_check_of(jid)
  local check = root_of(jid)
  local name = field(check, CHECKS_DRIFT_OF)
  return name and redis.call('EXISTS', key.schedule(name)) == 1 and name, check
end

-- A host has drifted as soon as one step would change it, even if a later one fails.
local function note_early_drift(name, check, host, entry)
  if entry:match('^{"status":(%d)') == CHANGED then redis.call('HSETNX', key.drift(name), host, now .. ' ' .. check) end
end

-- A schedule's dry run sets the marks anew, and the job that applies one clears them. A host that
-- fails in either keeps what it had.
local function note_drift(jid)
  local checks, corrects = unpack(redis.call('HMGET', key.job(jid), CHECKS_DRIFT_OF, CORRECTS_DRIFT_OF))
  local name = checks or corrects
  if not name or redis.call('EXISTS', key.schedule(name)) == 0 then return end
  local marks, verdicts = key.drift(name), key.verdicts(jid)
  local is_complete = field(jid, 'phase') == 'done'
  for _, host in ipairs(redis.call('HKEYS', marks)) do
    local verdict = redis.call('HGET', verdicts, host)
    local is_sound = verdict == '1' or verdict == CHANGED and corrects
    if is_sound and (checks or is_complete) or is_complete and (verdict == '2' or checks and not verdict) then
      redis.call('HDEL', marks, host)
    end
  end
  local found = checks and redis.call('HGETALL', verdicts) or {}
  for i = 1, #found, 2 do
    if found[i + 1] == CHANGED then
      local since = (redis.call('HGET', marks, found[i]) or ''):match('^%d+') or now
      redis.call('HSET', marks, found[i], since .. ' ' .. jid)
    end
  end
end
