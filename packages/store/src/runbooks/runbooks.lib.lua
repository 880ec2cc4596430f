-- The jobs of the steps that a run has under way.
local function live_steps(run) return (field(run, 'live') or ''):gmatch('%S+') end

-- From now on a move that rests on an earlier reading is refused.
local function next_turn(run) redis.call('HINCRBY', key.job(run), 'turn', 1) end

-- Has some process look at a run, if that is under way.
local function wake(run)
  if not redis.call('ZSCORE', due_runs_of(run), run) then return end
  redis.call('ZADD', due_runs_of(run), now, run)
  announce(key.runbookRuns, '')
end

-- A run and its retries form a chain, and only the last may be resumed. This takes one out of it.
local function leave_retries(run)
  local before, after = unpack(redis.call('HMGET', key.job(run), 'resumes', 'resumed_by'))
  if not before or field(before, 'resumed_by') ~= run then return end
  if after and field(after, 'phase') then
    set_fields(before, 'resumed_by', after)
    set_fields(after, 'resumes', before)
  else
    redis.call('HDEL', key.job(before), 'resumed_by')
  end
end
