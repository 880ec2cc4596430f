-- Answers a RawJob for each jid.
local function why_it_waits(jid, situation)
  if situation == 'unapproved' or situation == 'at_gate' then return { 'approval' } end
  if situation == 'unconfirmed' then return { 'unconfirmed' } end
  if situation ~= 'queued' and (situation ~= 'divided' or field(jid, 'slices_unclaimed') == '0') then return {} end
  if redis.call('ZSCORE', key.deferred, jid) or is_to_come(field(jid, 'run_at')) then return { 'run_at' } end
  if field(jid, 'blocked') ~= '0' then return { 'host_held', first_held(field(jid, 'fleet'), targets_of(jid), jid) } end
  if has_able_worker(jid) then return { 'workers_busy' } end
  local unable = workers_for(jid, pool_of(jid))
  if #unable > 0 then return { 'old_workers', unpack(features_lacking(jid, unable)) } end
  return { #live_workers(pool_of(jid)) > 0 and 'other_projects' or 'no_worker' }
end

-- The jobs that were made from it and still exist. One that ended without running has applied nothing.
local function sequels_of(jid)
  local retried, appliers, successor = unpack(redis.call('HMGET', key.job(jid), 'retries', 'applied_by', 'resumed_by'))
  local retries = {}
  for retry in (retried or ''):gmatch('%S+') do
    if field(retry, 'phase') then table.insert(retries, retry) end
  end
  local begun, waiting = false, false
  for applier in (appliers or ''):gmatch('%S+') do
    begun = begun or has_begun(applier) and applier
    waiting = waiting or is_open(applier) and applier
  end
  return { retries, begun or waiting or false, successor and field(successor, 'phase') and successor }
end

local evicted, has_queued_sequels = evicted_up_to(), redis.call('EXISTS', key.unarchivedSequels) == 1
local function absence_of(jid)
  if not evicted then return false end
  local sequels = has_queued_sequels and redis.call('ZRANGEBYLEX', key.unarchivedSequels, '[' .. jid .. ' ', '(' .. jid .. '!') or {}
  return { was_deleted(jid) and 1 or 0, evicted[1], sequels }
end

local function read(jid)
  local situation, steps = situation_of(jid), {}
  if situation == 'missing' then return { {}, {}, situation, {}, {}, {}, absence_of(jid) } end
  for step in live_steps(jid) do table.insert(steps, { step, field(step, 'phase') }) end
  local record, verdicts = redis.call('HGETALL', key.job(jid)), redis.call('HGETALL', key.verdicts(jid))
  return { record, verdicts, situation, why_it_waits(jid, situation), steps, sequels_of(jid) }
end

local jobs = {}
for i, jid in ipairs(ARGV) do jobs[i] = read(jid) end
return jobs
