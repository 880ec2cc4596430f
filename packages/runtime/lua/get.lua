-- Answers {record, verdicts, why it waits} for each job.
local function waiting(jid)
  local phase = field(jid, 'phase')
  if phase == 'awaiting_approval' then return { 'approval' } end
  if phase ~= 'queued' then return {} end
  if field(jid, 'blocked') ~= '0' then return { 'host_held', first_held(targets_of(jid), jid) } end
  local alive = redis.call('ZCOUNT', key('pool', field(jid, 'pool')), now - WORKER_SILENCE_MS, '+inf')
  return { alive == 0 and 'no_worker' or 'workers_busy' }
end

local jobs = {}
for i, jid in ipairs(ARGV) do
  jobs[i] = { redis.call('HGETALL', key('job', jid)), redis.call('HGETALL', key('job', jid, 'hosts')), waiting(jid) }
end
return jobs
