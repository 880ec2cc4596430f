-- Answers {record, verdicts, why it waits, {jid, phase} of the steps that a run has under way} for each job.
local function has_worker(lane)
  return redis.call('ZCOUNT', key('pool', lane), now - WORKER_SILENCE_MS, '+inf') > 0
end

local function waiting(jid)
  local phase = field(jid, 'phase')
  if phase == 'awaiting_approval' then return { 'approval' } end
  local has_waiting_slice = phase == 'running' and (field(jid, 'slices_unclaimed') or '0') ~= '0'
  if phase ~= 'queued' and not has_waiting_slice then return {} end
  if field(jid, 'blocked') ~= '0' then return { 'host_held', first_held(field(jid, 'fleet'), targets_of(jid), jid) } end
  local lane = field(jid, 'pool')
  if has_worker(lane) then return { 'workers_busy' } end
  return { has_worker(lane:match('^[^+@]*')) and 'old_workers' or 'no_worker' }
end

local function phases_of_steps(jid)
  local phases = {}
  for step in (field(jid, 'live') or ''):gmatch('%S+') do table.insert(phases, { step, field(step, 'phase') }) end
  return phases
end

local jobs = {}
for i, jid in ipairs(ARGV) do
  local record, verdicts = redis.call('HGETALL', key('job', jid)), redis.call('HGETALL', key('job', jid, 'hosts'))
  jobs[i] = { record, verdicts, waiting(jid), phases_of_steps(jid) }
end
return jobs
