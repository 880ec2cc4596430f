local DELIVERY_SECONDS = 90 * 86400
local jid, spec, targets, job = ARGV[1], ARGV[2], ARGV[3], cjson.decode(ARGV[4])

if redis.call('EXISTS', key('withdrawn', jid)) == 1 then return { 'withdrawn' } end

local earlier = job.idempotency ~= '' and redis.call('GET', key('idempotency', job.idempotency))
if earlier then
  if field(earlier, 'fingerprint') ~= job.fingerprint then return { 'mismatch', earlier } end
  -- Someone now has a 201 for it, so the API that made it may no longer withdraw it.
  redis.call('HSET', key('job', earlier), 'replayed', 1)
  return { 'replayed', earlier }
end

local delivered = job.delivery and redis.call('GET', key('delivery', job.delivery))
if delivered then
  if field(delivered, 'phase') then redis.call('HSET', key('job', delivered), 'replayed', 1) end
  return { 'replayed', delivered }
end

if job.isRepeat then return { 'deleted' } end

local successor = job.resumes and field(job.resumes, 'resumed_by')
if successor then return { 'resumed', successor } end

-- A step is made in the same stroke in which its run takes note of it, and so is never made twice.
local run = job.step and job.step.run
if run and not (field(run, 'phase') == 'running' and field(run, 'turn') == job.step.turn) then return { 'overtaken' } end

local schedule = job.firing and key('schedule', job.firing.name)
if schedule then
  if not is_new_firing(schedule, job.firing.at) then return { 'fired' } end
  local last = redis.call('HGET', schedule, 'jid')
  local phase = last and field(last, 'phase')
  if phase and state_of(phase) == 1 then return { 'overlap', last } end
end

if not run and redis.call('ZCARD', key('jobs', 'state', 1)) >= job.maxQueued then return { 'full' } end

local hosts = cjson.decode(targets)
if job.plan then
  local host, toucher = first_touched(job.plan, hosts)
  if host then return { 'stale', toucher, host } end
end
if job.exclusive and not job.waits and not job.approvalMs then
  local host, holder = first_held(job.fleet, hosts)
  if host then return { 'conflict', holder, host } end
end

local seq = redis.call('INCR', key('sequence'))
redis.call('HSET', key('job', jid), 'spec', spec, 'targets', targets, 'operate', job.operate,
  'pool', job.pool, 'exclusive', job.exclusive and not job.fleet and 1 or 0, 'seq', seq, 'startat', now, 'last', 0,
  'idempotency', job.idempotency, 'fingerprint', job.fingerprint, 'hooks', job.hooks)
redis.call('HSET', key('job', jid), unpack(job.fields))
if job.plan then redis.call('HSET', key('job', jid), 'plan', cjson.encode(job.plan)) end
if job.resumes and field(job.resumes, 'phase') then redis.call('HSET', key('job', job.resumes), 'resumed_by', jid) end
if job.delivery then redis.call('SET', key('delivery', job.delivery), jid, 'EX', DELIVERY_SECONDS) end
if run then
  redis.call('HSET', key('job', run), 'progress', job.step.progress, 'live', job.step.live)
  redis.call('HINCRBY', key('job', run), 'turn', 1)
end
if job.project then redis.call('HSET', key('job', jid), 'project', job.project) end
if job.exclusive and job.fleet then redis.call('HSET', key('job', jid), 'fleet', job.fleet) end
if schedule then
  redis.call('HSET', schedule, 'firing', job.firing.at, 'outcome', 'started', 'message', '', 'jid', jid)
end
if job.idempotency ~= '' then redis.call('SET', key('idempotency', job.idempotency), jid) end
redis.call('ZADD', key('jobs'), seq, jid)
redis.call('ZADD', key('jobs', 'operate', job.operate), seq, jid)
local more = index_hosts(jid, hosts, 0)
if job.approvalMs then
  set_phase(jid, 'awaiting_approval')
  redis.call('ZADD', key('approvals'), now + job.approvalMs, jid)
  ask_for_approval(jid)
else
  enqueue(jid, hosts)
end
-- Whoever ends the job before it must not offer it while its API may yet answer 503.
local is_behind = not job.approvalMs and #offers == 0
if is_behind then redis.call('HSET', key('job', jid), 'unconfirmed', 1) end
return { 'created', offers, more, is_behind }
