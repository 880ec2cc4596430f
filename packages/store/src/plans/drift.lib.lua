local CHANGED = '5'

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
